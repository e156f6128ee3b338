// The SV model for TMB, which integrates the log-variances out by a Laplace approximation:
// y[t] = exp((mu + x[t]) / 2) e[t], with x a stationary AR(1). Under leverage, the step
// from x[t] has correlation rho with e[t].
#include <TMB.hpp>

template <class Type> Type objective_function<Type>::operator()() {
  DATA_VECTOR(y);
  DATA_STRING(model); // "normal", "t" or "leverage"
  PARAMETER(mu);
  PARAMETER(atanh_phi);
  PARAMETER(log_sigma);
  PARAMETER(log_nu);
  PARAMETER(atanh_rho);
  PARAMETER_VECTOR(x);

  Type phi = tanh(atanh_phi), sigma = exp(log_sigma), nu = exp(log_nu), rho = tanh(atanh_rho);
  Type shift = sigma * rho, step = sigma * sqrt(1 - rho * rho);
  // The density is written out so that its constant is taped once, not at each observation.
  Type t_constant = dt(Type(0), nu, true);
  Type log_lik = dnorm(x(0), Type(0), sigma / sqrt(1 - phi * phi), true);
  for (int t = 0; t < y.size(); t++) {
    Type log_scale = (mu + x(t)) / 2, e = y(t) * exp(-log_scale);
    log_lik -= log_scale;
    log_lik += model == "t" ? t_constant - (nu + 1) / 2 * log(1 + e * e / nu) : dnorm(e, Type(0), Type(1), true);
    if (t + 1 < y.size()) {
      Type mean = phi * x(t);
      if (model == "leverage") mean += shift * e;
      log_lik += dnorm(x(t + 1), mean, step, true);
    }
  }
  return -log_lik;
}
