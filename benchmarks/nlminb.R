# Fits the Poisson half logistic to each row of a CSV file, as its paper does, and through
# fitdistrplus. Writes each tool's seconds for one sample, then its lam and scale for every row.
files <- commandArgs(trailingOnly = TRUE)
samples <- as.matrix(read.csv(files[1], header = FALSE))

log_density <- function(x, alpha, lam) {
  e <- exp(-alpha * x)
  log(2 * alpha * lam / expm1(lam)) - alpha * x + lam * (1 - e) / (1 + e) - 2 * log1p(e)
}
dphl <- function(x, alpha, lam) exp(log_density(x, alpha, lam))

tools <- list(nlminb = function(x) {
  nlminb(c(1 / mean(x), 1), function(p) -sum(log_density(x, p[1], p[2])), lower = c(1e-8, -Inf))$par
})
if (requireNamespace("fitdistrplus", quietly = TRUE)) {
  tools$fitdistrplus <- function(x) {
    fitdistrplus::mledist(x, "phl", start = list(alpha = 1 / mean(x), lam = 1))$estimate
  }
}

rows <- NULL
for (name in names(tools)) {
  seconds <- Inf
  for (round in 1:3) {
    took <- system.time(fits <- suppressWarnings(apply(unname(samples), 1, tools[[name]])))
    seconds <- min(seconds, took[["elapsed"]])
  }
  rows <- rbind(rows, data.frame(
    tool = name, seconds = seconds / nrow(samples), lam = fits[2, ], scale = 1 / fits[1, ]
  ))
}
write.csv(rows, files[2], row.names = FALSE)
