# Fits GARCH(1,1) to each row of residuals with fGarch. Prints seconds, then each log-likelihood.
suppressMessages(library(fGarch))
series <- as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE))
fit <- function(x) suppressWarnings(garchFit(~ garch(1, 1), x, include.mean = FALSE, trace = FALSE))
invisible(fit(series[1, ]))

started <- proc.time()[["elapsed"]]
fits <- apply(series, 1, fit)
elapsed <- proc.time()[["elapsed"]] - started
# fGarch also allows alpha + beta >= 1, which is outside our model. Such a fit prints as NaN.
likelihoods <- vapply(fits, function(one) if (sum(coef(one)[2:3]) < 1) -one@fit$llh else NaN, 0)
cat(format(c(elapsed, likelihoods), digits = 17), "\n")
