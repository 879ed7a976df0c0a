\name{dsgo_call}
\alias{dsgo_call}
\alias{dsgo_program}
\alias{read_data}
\title{Run any of dsgo's commands}
\description{
The program is the one that the environment variable \env{DSGO} names, or else \command{dsgo} on the path.
No argument passes through a shell. An interrupt is passed on, so that dsgo saves its state.

A failure is an error of class \code{dsgo_error}, with dsgo's own message and its \code{exit_code}.
Results that have not converged are returned with a warning of class \code{dsgo_unconverged}.
}
\usage{
dsgo_call(command, arguments = character(), ..., progress = TRUE)
dsgo_program()
read_data(path, ...)
}
\arguments{
\item{command}{A command, such as \code{"solve"}.}
\item{arguments}{Its arguments, such as a model file or run folders.}
\item{...}{Its flags: \code{max_draws = 1000} is \code{--max-draws=1000}. A vector repeats the flag, a named vector or list
repeats it with \code{NAME=VALUE}, and a data frame is passed as a file.}
\item{progress}{Whether to show notes and progress as messages.}
\item{path}{A data file in any format that dsgo reads, or a recipe.}
}
\value{
\code{dsgo_call} returns what the command's \code{--json} prints, as a list. \code{dsgo_program} returns a path.
\code{read_data} returns a data frame, with the dates as text.
}
\examples{
\dontrun{
dsgo_call("solve", "hubert3", irf = 8)$irf$e_r$y
}
}
