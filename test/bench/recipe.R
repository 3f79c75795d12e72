# The paper's recipe on R's Fortran quadprog, with each resample's factor reused and the bounds in compact form.
# Arguments: rows of returns, rows of draws (from 0), the largest weight, then each lambda. Prints seconds, then rewards.
library(quadprog)
given <- commandArgs(trailingOnly = TRUE)
returns <- as.matrix(read.csv(given[1], header = FALSE))
draws <- as.matrix(read.csv(given[2], header = FALSE)) + 1
largest <- as.numeric(given[3])
lambdas <- as.numeric(given[-(1:3)])
n <- nrow(returns)
m <- ncol(returns)

started <- proc.time()[["elapsed"]]
means <- colMeans(returns)
second <- crossprod(returns) / n
normals <- cbind(rep(1, m), rbind(rep(c(1, -1), each = m), matrix(0, m - 1, 2 * m)))
places <- cbind(c(m, 1:m), rbind(1, rep(1:m, 2), matrix(0, m - 1, 2 * m)))
storage.mode(places) <- "integer"
limits <- c(1, rep(0, m), rep(-largest, m))
resamples <- lapply(seq_len(nrow(draws)), function(b) {
  rows <- returns[draws[b, ], ]
  moment <- crossprod(rows) / n
  scale <- mean(diag(moment))
  list(factor = backsolve(chol(moment / scale + diag(1e-8, m)), diag(m)), gain = colMeans(rows) / scale)
})
reward <- function(eta, lambda) {
  weights <- vapply(resamples, function(one) {
    solve.QP.compact(one$factor, eta / (2 * lambda) * one$gain, normals, places, limits, 1, TRUE)$solution
  }, numeric(m))
  e <- mean(means %*% weights)
  e - lambda * (mean(colSums(weights * (second %*% weights))) - e^2)
}
rewards <- vapply(lambdas, function(lambda) {
  optimize(reward, c(0, 2 + 4 * lambda * max(means)), lambda = lambda, maximum = TRUE)$objective
}, 0)
cat(format(c(proc.time()[["elapsed"]] - started, rewards), digits = 17), "\n")
