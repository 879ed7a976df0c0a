# Finds the program and runs it.

dsgo_program <- function() {
  name <- Sys.getenv("DSGO")
  if (!nzchar(name)) name <- "dsgo"
  found <- if (utils::file_test("-f", name) && basename(name) != name) name else unname(Sys.which(name))
  if (!nzchar(found)) {
    fail(paste0("there is no program ", name, "\n  install it, and put its path in the variable DSGO"))
  }
  normalizePath(found)
}

fail <- function(message, exit_code = 1L) {
  stop(errorCondition(message, exit_code = exit_code, class = "dsgo_error"))
}

# Returns the lines that a command prints. With progress, its notes and progress become messages as they come.
execute <- function(command, arguments, options, progress) {
  scratch <- tempfile("dsgo-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  output <- file.path(scratch, "output")
  words <- c(command, flags(options, scratch), "--", path.expand(arguments))
  process <- processx::process$new(dsgo_program(), words, stdout = output, stderr = "|", encoding = "UTF-8")
  lines <- character()
  relay <- function() {
    while (process$is_incomplete_error()) {
      process$poll_io(200)
      new <- process$read_error_lines()
      lines <<- c(lines, new)
      if (progress) for (line in new) message(without_log_fields(line))
    }
    process$wait()
  }
  # The program has a session of its own, so Ctrl-C reaches it only from here. It then saves its state.
  on.exit(after = FALSE, add = TRUE, if (process$is_alive()) {
    process$interrupt()
    tryCatch(relay(), finally = process$kill())
  })
  relay()
  code <- process$get_exit_status()
  if (code == 3L) {
    warning(warningCondition(last_message(lines, code), class = "dsgo_unconverged"))
  } else if (code != 0L) {
    fail(last_message(lines, code), code)
  }
  readLines(output, encoding = "UTF-8", warn = FALSE)
}

without_log_fields <- function(line) {
  if (!startsWith(line, 'time="')) return(line)
  gsub('"', "", sub('^time="[^"]*" level=\\w+ msg=', "", line))
}

# Returns what follows the last note or progress. An indented line belongs to the one before it.
last_message <- function(lines, code) {
  other <- grep('^(time="|note: |warning: |\\w+ing .* into |Report: )', lines)
  lines <- lines[seq_along(lines) > max(0L, other)]
  lines <- lines[cumsum(grepl("^\\S", lines)) > 0L]
  if (length(lines) == 0L) paste("dsgo ended with the code", code) else paste(lines, collapse = "\n")
}
