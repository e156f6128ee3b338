"""python3 peers.py TASK DATA.csv prints the best time in seconds and one estimate."""

import itertools
import sys
import timeit

import numpy as np
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

data = np.loadtxt(sys.argv[2], delimiter=",")


def adf():
    return adfuller(data, maxlag=10, autolag=None)[0]


def johansen():
    return coint_johansen(data, 0, 1).eig[0]


def screen():
    triples = itertools.combinations(range(data.shape[1]), 3)
    return len([coint_johansen(data[:, triple], 0, 1) for triple in triples])


run = {"adf": adf, "johansen": johansen, "screen": screen}[sys.argv[1]]
print(min(timeit.repeat(run, number=1, repeat=3)), run())
