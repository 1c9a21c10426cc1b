# Writes glmnet.txt, to which the tests hold the conversions in docs/lambda.md.
# From this folder: Rscript glmnet_values.R > glmnet.txt
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1)

data <- function(name, ...) as.matrix(read.table(file.path("../../../datasets/data", name), ...))
X <- data("diabetes_data_raw.csv.gz")
y <- data("diabetes_target.csv.gz")[, 1]
cancer <- data("breast_cancer.csv.gz", sep = ",", skip = 1)
Z <- cancer[, 1:30]
malignant <- 1 - cancer[, 31]

put <- function(name, values) cat(name, sprintf("%.12g", values), fill = 1e5)
fit <- function(name, ...) put(name, as.numeric(coef(glmnet(..., thresh = 1e-22, maxit = 1e8))))
validate <- function(name, x, ...) {
  cv <- cv.glmnet(x, ..., foldid = (seq_len(nrow(x)) - 1) %% 5 + 1, thresh = 1e-20, maxit = 1e8)
  put(paste0(name, "-mean"), cv$cvm)
  put(paste0(name, "-stderr"), cv$cvsd)
  put(paste0(name, "-chosen"), c(cv$lambda.min, cv$lambda.1se))
}

cat("# glmnet", format(packageVersion("glmnet")), "- a fit is its intercept, then its coefficients\n")
fit("lasso", X, y, lambda = 2)
fit("lasso-plain", X, y, lambda = 20, standardize = FALSE, intercept = FALSE)
fit("net", X, y, lambda = 5, alpha = 0.4)
fit("net-unscaled", X, y, lambda = 20, alpha = 0.4, standardize = FALSE)
fit("net-factors", X, y, lambda = 5, alpha = 0.4, penalty.factor = c(0, 1, 2, 3, 1, 1, 1, 1, 4, 1))
fit("logistic", Z, malignant, family = "binomial", lambda = 0.02)
fit("logistic-net", Z, malignant, family = "binomial", lambda = 0.05, alpha = 0.4)
put("lambda-max", glmnet(X, y)$lambda[1])
validate("cv", X, y, lambda = 40 / 2^(0:9))
# At smaller values cv.glmnet would clip some probabilities to 1e-5.
validate("cv-logistic", Z, malignant, family = "binomial", lambda = 0.3 / 2^(0:3))
