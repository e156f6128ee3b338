package coint

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// factor is the triangle R of a QR decomposition. It holds the least-squares
// regression of any column on any number of leading columns.
type factor struct {
	r    []float64 // row-major, size by size
	size int
}

// factorRows factors the matrix whose rows from..to-1 fill writes. It absorbs
// them a block at a time, so memory does not grow with the sample.
func factorRows(from, to, size int, fill func(t int, row []float64)) factor {
	block := min(to-from, 512)
	stack := make([]float64, (size+block)*size)
	scratch := make([]float64, 2*size)
	for ; from < to; from += block {
		rows := min(block, to-from)
		for i := range rows {
			fill(from+i, stack[(size+i)*size:][:size])
		}
		matrix := blas64.General{Rows: size + rows, Cols: size, Stride: size, Data: stack}
		lapack64.Geqrf(matrix, scratch[:size], scratch[size:], size)
		for i := range size {
			clear(stack[i*size:][:i])
		}
	}
	return factor{stack[:size*size], size}
}

func (f factor) at(i, j int) float64 { return f.r[i*f.size+j] }

func (f factor) row(i int) []float64 { return f.r[i*f.size:][:f.size] }

// norm is the length of a column's residual on the leading columns.
func (f factor) norm(column, leading int) float64 {
	var sum float64
	for i := leading; i <= column; i++ {
		sum += f.at(i, column) * f.at(i, column)
	}
	return math.Sqrt(sum)
}

// coefficients regresses a column on the leading columns.
func (f factor) coefficients(column, leading int) []float64 {
	b := make([]float64, leading)
	for i := range b {
		b[i] = f.at(i, column)
	}
	return f.solve(0, b)
}

// solve overwrites b with the solution of Rx = b, for the diagonal block of R that starts at first.
func (f factor) solve(first int, b []float64) []float64 {
	for i := len(b) - 1; i >= 0; i-- {
		for j := i + 1; j < len(b); j++ {
			b[i] -= f.at(first+i, first+j) * b[j]
		}
		b[i] /= f.at(first+i, first+i)
	}
	return b
}

// solveTransposed overwrites b with the solution of R'x = b.
func (f factor) solveTransposed(b []float64) []float64 {
	for i := range b {
		for j := range i {
			b[i] -= f.at(j, i) * b[j]
		}
		b[i] /= f.at(i, i)
	}
	return b
}

// firstDependent returns the first column that those before it explain to within rounding, or -1.
func (f factor) firstDependent() int {
	for j := range f.size {
		if math.Abs(f.at(j, j)) <= 1e-11*f.norm(j, 0) {
			return j
		}
	}
	return -1
}
