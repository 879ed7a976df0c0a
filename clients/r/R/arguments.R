# Turns named arguments into flags, and data frames into files.

# Each flag is one word with its value, so that no value can be taken for a flag.
flags <- function(options, scratch) {
  if (!all(nzchar(names(options)))) fail("each option needs a name, as in seed = 1", 2L)
  unlist(Map(function(name, value) {
    if (is.data.frame(value) || inherits(value, "ts")) {
      value <- write_data(value, file.path(scratch, paste0(name, ".csv")))
    }
    values <- vapply(value, function(each) paste(as_text(each), collapse = ","), "", USE.NAMES = FALSE)
    if (!is.null(names(value))) values <- paste0(names(value), "=", values)
    sprintf("--%s=%s", gsub("_", "-", name, fixed = TRUE), values)
  }, names(options), options), use.names = FALSE)
}

# Numbers keep all their digits, and a missing value is empty.
as_text <- function(x) {
  text <- if (is.numeric(x)) {
    short <- sprintf("%.15g", as.double(x))
    ifelse(suppressWarnings(as.double(short)) == x, short, sprintf("%.17g", as.double(x)))
  } else if (is.logical(x)) {
    tolower(x)
  } else {
    as.character(x)
  }
  ifelse(is.na(x), "", text)
}

write_data <- function(data, path) {
  if (inherits(data, "ts")) {
    data <- dated_frame(data)
  } else if (is.character(attr(data, "row.names")) && !"date" %in% tolower(names(data))) {
    data <- data.frame(date = rownames(data), data, check.names = FALSE)
  } else if (skips_rows(data)) {
    fail(paste0(
      "the frame has no dates, and its row numbers skip or are out of order, so its periods are in doubt\n",
      "  give it dates, or keep missing values as NA; if no period is left out, set its rownames to NULL"
    ), 2L)
  }
  # Quotes also keep a row whose only value is missing.
  quoted <- function(x) paste0('"', gsub('"', '""', enc2utf8(as_text(x)), fixed = TRUE), '"')
  rows <- do.call(paste, c(unname(lapply(data, quoted)), sep = ","))
  writeLines(c(paste(quoted(names(data)), collapse = ","), rows), path, useBytes = TRUE)
  path
}

# na.omit() and subsets leave gaps, which only the row numbers show if there are no dates.
skips_rows <- function(data) {
  is_dated <- any(tolower(names(data)) %in% c("date", "year", "period", "time")) || !all(vapply(data, is.numeric, NA))
  !is_dated && any(diff(attr(data, "row.names")) != 1L)
}

dated_frame <- function(series) {
  times <- attr(series, "tsp")
  frequency <- times[[3L]]
  if (is.null(colnames(series)) || !frequency %in% c(1, 4, 12)) {
    fail("a time series needs named columns, and years, quarters or months\n  give a data frame in its place", 2L)
  }
  count <- round(times[[1L]] * frequency) + seq_len(nrow(series)) - 1
  within <- switch(as.character(frequency), "1" = "", "4" = paste0("Q", count %% 4 + 1), sprintf("M%02d", count %% 12 + 1))
  data.frame(date = paste0(count %/% frequency, within), as.data.frame(series), check.names = FALSE)
}
