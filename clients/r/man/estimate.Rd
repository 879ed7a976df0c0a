\name{estimate}
\alias{estimate}
\alias{open_run}
\alias{forecast}
\alias{sensitivity}
\alias{read_table}
\title{Estimate a model, and use the run}
\description{
\code{estimate} finds the posterior and writes a run folder, which \code{open_run} opens again.
\code{forecast} and \code{sensitivity} start from a run, and each writes a folder of its own.
\code{read_table} reads a table of any of these folders.
}
\usage{
estimate(model, data = NULL, ..., out = NULL, progress = TRUE)
open_run(path)
forecast(run, ..., out = NULL, progress = TRUE)
sensitivity(run, ..., out = NULL, progress = TRUE)
read_table(x, name)
}
\arguments{
\item{model}{The path of a \file{.mod} file, or the name of a shipped model.}
\item{data}{A data frame, a time series with named columns, or a path. By default, the model's own data file.}
\item{...}{The command's flags, as \code{\link{dsgo_call}} describes.}
\item{out}{The folder to write. By default a new one in the working directory, such as \file{nk-run}.}
\item{progress}{Whether to show notes and progress as messages.}
\item{path}{A run folder.}
\item{run}{What \code{estimate} or \code{open_run} returned.}
\item{x}{A run, a forecast or a sensitivity study.}
\item{name}{A table, such as \code{"posterior"}, \code{"irf"} or \code{"forecast"}.}
}
\value{
\code{read_table} returns a data frame. The others return a list with the folder's \code{path} and the command's
\code{summary}. A run also has the data frame \code{draws}, and \code{posterior::as_draws_df} takes a run.
}
\examples{
# The worked example. Run it in a copy of the manual's folder docs/tutorial.
writeLines(readLines(system.file("examples", "tutorial.R", package = "dsgo")))
}
