# One censored fit with its covariance: Rscript survreg.R DATA DISTRIBUTION REPEATS
# Prints the best seconds for one fit, and the log-likelihood.
suppressMessages(library(survival))
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1])
repeats <- as.integer(arguments[3])
one <- function() {
  fit <- survreg(Surv(time, event) ~ 1, data, dist = arguments[2])
  vcov(fit)
  fit
}
fit <- one()
seconds <- replicate(2, system.time(for (i in seq_len(repeats)) one())[["elapsed"]])
cat(min(seconds) / repeats, format(fit$loglik[1], digits = 15), "\n")
