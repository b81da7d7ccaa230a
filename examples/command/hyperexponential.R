# A fitter for burstlab's "command" protocol. It needs the package jsonlite.
#
# It fits a mixture of exponentials by EM and returns it as a renewal MAP.

fit <- function(gaps, order, iterations) {
  rates <- exp(sort(rnorm(order))) / mean(gaps)
  shares <- rep(1 / order, order)
  for (i in seq_len(iterations)) {
    logs <- sweep(-outer(gaps, rates), 2, log(shares * rates), "+")
    weights <- exp(logs - logs[cbind(seq_along(gaps), max.col(logs, "first"))])
    weights <- weights / rowSums(weights)
    shares <- colMeans(weights)
    rates <- colSums(weights) / colSums(weights * gaps)
  }
  if (!all(is.finite(rates))) {
    return(list(error = "a rate ran away, as happens with gaps of zero"))
  }
  model <- list(version = 1, kind = "map", d0 = diag(-rates, order), d1 = outer(rates, shares))
  list(model = model, parameters = 2 * order - 1)
}

request <- jsonlite::fromJSON(file("stdin"))
set.seed(request$seed)
answer <- if (is.null(request$gaps)) {
  list(skip = "this method needs events")
} else {
  fit(request$gaps, c(request$order, 2)[1], c(request$parameters$iterations, 100)[1])
}
cat(jsonlite::toJSON(answer, auto_unbox = TRUE, digits = NA))
