// Package regression fits linear models without an intercept: weighted least
// squares, ridge and LASSO. Regressors are given as columns.
package regression

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/vec"
)

// dependentShare is the share of a column's sum of squares, left unexplained by
// other columns, below which it counts as their combination.
const dependentShare = 1e-10

// Residuals returns y less the fitted values.
func Residuals(x [][]float64, y, beta []float64) []float64 {
	e := slices.Clone(y)
	for j, column := range x {
		vec.AddScaled(e, column, -beta[j])
	}
	return e
}

// LeastSquares minimises the weighted sum of squared residuals.
func LeastSquares(x [][]float64, y, weights []float64) ([]float64, error) {
	p := len(x)
	if p == 0 {
		return nil, nil
	}
	// Columns are scaled to length 1, so that their units cannot make the system look singular.
	gram, right := mat.NewSymDense(p, nil), mat.NewVecDense(p, nil)
	weighted, length := make([]float64, len(y)), make([]float64, p)
	for j, column := range x {
		vec.Mul(weighted, column, weights)
		length[j] = math.Sqrt(vec.Dot(weighted, column))
		right.SetVec(j, vec.Dot(weighted, y)/length[j])
		for k := range j + 1 {
			gram.SetSym(j, k, vec.Dot(weighted, x[k])/(length[j]*length[k]))
		}
	}
	var factors mat.Cholesky
	if !factors.Factorize(gram) || factors.SolveVecTo(right, right) != nil {
		return nil, fault.New(fault.Numerical, "the factors are too nearly collinear to tell their coefficients apart; remove one of those that move together")
	}
	beta := right.RawVector().Data
	vec.Div(beta, beta, length)
	return beta, nil
}

// CheckIndependent refuses columns of which one is a linear combination of
// others, and names them.
func CheckIndependent(x [][]float64, names []string) error {
	var basis [][]float64
	for j, column := range x {
		total := vec.Dot(column, column)
		if total == 0 {
			return fault.Data("%s does not vary, so it has no coefficient; remove it", names[j])
		}
		rest := slices.Clone(column)
		for _, unit := range basis {
			vec.AddScaled(rest, unit, -vec.Dot(rest, unit))
		}
		left := vec.Dot(rest, rest)
		if left <= dependentShare*total {
			return fault.Data("the factors are collinear: %s is a linear combination of %s, so their coefficients cannot be told apart; remove one of them",
				names[j], strings.Join(contributors(x[:j], column, names), ", "))
		}
		vec.Affine(rest, rest, 1/math.Sqrt(left), 0)
		basis = append(basis, rest)
	}
	return nil
}

// contributors names the columns of x that have a real part in their combination y.
func contributors(x [][]float64, y []float64, names []string) []string {
	beta, err := LeastSquares(x, y, slices.Repeat([]float64{1}, len(y)))
	var found []string
	for j, column := range x {
		if err != nil || beta[j]*beta[j]*vec.Dot(column, column) > 1e-8*vec.Dot(y, y) {
			found = append(found, names[j])
		}
	}
	return found
}
