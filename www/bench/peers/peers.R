# Rscript peers.R TASK DATA.csv, in a folder that holds sv.cpp.
# Its last line is the best time in seconds and one estimate. Loading and compiling are not timed.
arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
y <- read.csv(arguments[2], header = FALSE)[[1]]

# Standard errors are for the parameters alone, as Volscope's are: sdreport would add the path's.
laplace <- function() {
  start <- list(mu = log(var(y)), atanh_phi = atanh(0.95), log_sigma = log(0.2), log_nu = log(10), atanh_rho = 0, x = 0 * y)
  fixed <- list(log_nu = factor(NA), atanh_rho = factor(NA))[c(task != "t", task != "leverage")]
  model <- TMB::MakeADFun(list(y = y, model = task), start, map = fixed, random = "x", DLL = "sv", silent = TRUE)
  fit <- nlminb(model$par, model$fn, model$gr)
  se <- sqrt(diag(solve(optimHess(fit$par, model$fn, model$gr))))
  stopifnot(fit$convergence == 0, is.finite(se))
  tanh(fit$par[["atanh_phi"]])
}

garch <- function() coef(garchFit(~ garch(1, 1), y, trace = FALSE))[["beta1"]]

if (task == "garch") {
  suppressMessages(library(fGarch))
  run <- garch
} else {
  stopifnot(TMB::compile("sv.cpp", "-O2") == 0)
  dyn.load(TMB::dynlib("sv"))
  run <- laplace
}
seconds <- Inf
for (i in 1:3) seconds <- min(seconds, system.time(estimate <- run())[["elapsed"]])
cat("\n", seconds, estimate, "\n")
