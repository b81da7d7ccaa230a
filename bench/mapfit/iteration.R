# Times mapfit's EM from a given start.
#
# Usage: Rscript iteration.R FITTER GAPS MATRICES ITERATIONS
# GAPS holds little-endian doubles, and MATRICES holds D0 and then D1, by rows.
# Prints the CPU seconds of one iteration, and the log-likelihood per gap at the
# last of ITERATIONS + 2.

suppressMessages(library(mapfit))

# read_doubles: character -> numeric
read_doubles <- function(path) {
  readBin(path, "double", n = file.size(path) / 8, endian = "little")
}

# as_erhmm: (matrix, matrix) -> ERHMMClass. A branch ends at a state with arrivals.
as_erhmm <- function(d0, d1) {
  last <- which(rowSums(d1) > 0)
  shape <- diff(c(0, last))
  rate <- -diag(d0)[last]
  erhmm(shape = shape, rate = rate, P = d1[last, last - shape + 1] / rate)
}

# run: (integer, numeric) -> list(seconds: numeric, llf: numeric). It runs that many iterations.
run <- function(iterations, gaps) {
  data <- data.frame.map.time(intervals = gaps)
  model <- if (fitter == "erhmm") as_erhmm(d0, d1) else map(alpha = rep(1 / order, order), D0 = d0, D1 = d1)
  options <- modifyList(emoptions(), list(maxiter = iterations, reltol = 0))
  time <- system.time(result <- suppressWarnings(model$emfit(data, options)))
  stopifnot(result$iter == iterations)
  list(seconds = time[["user.self"]] + time[["sys.self"]], llf = result$llf)
}

arguments <- commandArgs(trailingOnly = TRUE)
fitter <- arguments[1]
gaps <- read_doubles(arguments[2])
rates <- read_doubles(arguments[3])
iterations <- as.integer(arguments[4])
order <- round(sqrt(length(rates) / 2))
d0 <- matrix(head(rates, order^2), order, byrow = TRUE)
d1 <- matrix(tail(rates, order^2), order, byrow = TRUE)

# The first run loads code. The difference of the others leaves out mapfit's set-up.
invisible(run(2, head(gaps, 100)))
short <- run(2, gaps)
long <- run(iterations + 2, gaps)
cat(sprintf("%.9g %.9g\n", (long$seconds - short$seconds) / iterations, long$llf / length(gaps)))
