# glmnet as a worker process: glmnet.R TASK PEER PROBLEM ANSWER.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[2]
place <- function(name) file.path(arguments[3], name)
load <- function(name) readBin(place(name), "double", file.size(place(name)) / 8, endian = "little")
save <- function(name, v) writeBin(as.vector(v), file.path(arguments[4], name), endian = "little")
reply <- function(text) {
  cat(text, "\n", sep = "")
  flush(stdout())
}

shape <- load("shape")
x <- if (file.exists(place("dense"))) {
  matrix(load("dense"), shape[1], shape[2], byrow = TRUE)
} else {
  sparseMatrix(i = load("indices"), p = load("starts"), x = load("values"), dims = shape, index1 = FALSE)
}
y <- load("y")
family <- if (arguments[1] == "logistic") "binomial" else "gaussian"
lambdas <- load("lambdas") / shape[1]
wanted <- seq_along(lambdas)
if (peer == "glmnet-path") {
  # glmnet's manual advises reaching a single penalty along a path.
  largest <- max(abs(as.vector(y %*% x))) / shape[1] / (if (family == "binomial") 2 else 1)
  lambdas <- exp(seq(log(largest), log(lambdas), length.out = 10))
  wanted <- 10
}
updates <- if (peer == "glmnet-gram") "covariance" else "naive"
folds <- if (arguments[1] == "validation") load("folds") + 1
glmnet.control(fdev = 0, devmax = 1) # never cut a path short

requests <- file("stdin", "r")
invisible(gc())
reply("ready")
while (length(line <- readLines(requests, 1)) > 0) {
  tol <- as.numeric(strsplit(line, " ")[[1]][1])
  start <- Sys.time()
  solve <- function(with, ...) {
    with(x, y,
      family = family, lambda = lambdas, thresh = tol, maxit = 1e8,
      intercept = FALSE, standardize = FALSE, type.gaussian = updates, ...
    )
  }
  fit <- if (is.null(folds)) solve(glmnet) else solve(cv.glmnet, foldid = folds)
  reply(as.numeric(Sys.time() - start, units = "secs"))
  readLines(requests, 1)
  if (!is.null(folds)) {
    save("mean", fit$cvm)
    for (name in c("lambdas", "grid")) save(name, fit$lambda * shape[1])
    fit <- fit$glmnet.fit
  }
  save("beta", fit$beta[, wanted])
  invisible(gc())
  reply("ready")
}
