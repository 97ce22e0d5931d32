# R's end of Quadrant's bridge. docs/bridges.md gives the protocol.

# Its own names stand apart from the user's, and are not hidden by them.
local(envir = new.env(parent = baseenv()), {
  if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8"))
  requests <- file("/dev/fd/3", "rb", raw = TRUE)
  replies <- file("/dev/fd/4", "wb", raw = TRUE)
  objects <- new.env()
  last_handle <- 0L
  exception <- NULL
  session <- structure(list(), class = "r")
  options(warn = 1)

  # A result that stays here, whatever it is.
  kept <- function(value) structure(list(value), class = "quadrant_kept")
  count <- function(n = 1) readBin(requests, "integer", n, size = 4, endian = "little")
  doubles <- function(n) readBin(requests, "double", n, endian = "little")

  # R has no integers of 64 bits, so they are read in quarters and made doubles.
  integers <- function(n) {
    quarters <- matrix(readBin(requests, "integer", 4 * n, size = 2, signed = FALSE, endian = "little"), 4)
    high <- quarters[3, ] + 65536 * (quarters[4, ] - 65536 * (quarters[4, ] >= 32768))
    high * 4294967296 + (quarters[1, ] + 65536 * quarters[2, ])
  }

  # APL's arrays go by rows, and R's by columns.
  shaped <- function(items, shape) if (length(shape) > 1) aperm(array(items, rev(shape))) else items

  simplified <- function(items) {
    single <- function(test) all(vapply(items, function(it) test(it) && length(it) == 1 && !is.object(it), NA))
    is_text <- function(it) is.character(it) || identical(it, NA)
    is_number <- function(it) is.numeric(it) || is.logical(it) || is.complex(it)
    is_pair <- length(items) == 2 && is.character(items[[1]]) && identical(grepl("^[[:alnum:]._]+=$", items[[1]]), TRUE)
    if (is_pair) structure(items, class = "quadrant_named")
    else if (length(items) && (single(is_text) || single(is_number))) unlist(items)
    else items
  }

  # The lists of the request itself are the outer two levels, and stay lists.
  read <- function(depth = 0) {
    tag <- rawToChar(readBin(requests, "raw"))
    if (tag == "N") return(NULL)
    if (tag == "O") {
      handle <- as.character(count())
      return(if (depth == 1) handle else objects[[handle]])
    }
    if (tag == "S") {
      text <- rawToChar(readBin(requests, "raw", count()))
      Encoding(text) <- "UTF-8"
      return(text)
    }
    shape <- count(count())
    n <- prod(shape)
    items <- switch(tag,
      L = lapply(seq_len(n), function(at) read(depth + 1)),
      I = integers(n),
      F = doubles(n),
      C = readBin(requests, "complex", n, endian = "little")
    )
    if (tag == "L" && depth < 2) return(items)
    if (tag == "I" && identical(shape, c(1L, 1L)) && items %in% 0:1) return(items == 1)
    shaped(if (tag == "L") simplified(items) else items, shape)
  }

  int <- function(numbers) writeBin(as.integer(numbers), raw(), size = 4, endian = "little")
  counted <- function(text) (function(bytes) c(int(length(bytes)), bytes))(charToRaw(enc2utf8(text)))
  heading <- function(tag, shape) c(charToRaw(tag), int(c(length(shape), shape)))

  box <- function(value) {
    last_handle <<- last_handle + 1L
    assign(as.character(last_handle), value, envir = objects)
    is_odd <- is.atomic(value) && length(value) == 1 && !is.object(value) && is.na(value)
    name <- if (!is_odd) class(value)[1] else if (is.double(value) && is.nan(value)) "NAN" else "NA"
    c(charToRaw("O"), int(last_handle), as.raw(0), counted(name))
  }

  # With `opens`, lists and complex numbers cross too.
  write <- function(value, opens = FALSE) {
    if (inherits(value, "quadrant_kept")) return(if (is.null(value[[1]])) charToRaw("N") else box(value[[1]]))
    if (is.null(value)) return(charToRaw("N"))
    if (opens && is.factor(value)) value <- as.character(value)
    is_plain <- !is.object(value) && (is.numeric(value) || is.logical(value) || is.character(value))
    if (!is_plain && !(opens && (is.list(value) || is.atomic(value) && !is.raw(value)))) return(box(value))
    if (is.data.frame(value)) value <- as.list(value)
    value <- unclass(value)
    shape <- if (!is.null(dim(value))) dim(value) else if (length(value) != 1 || is.list(value)) length(value)
    items <- if (length(shape) > 1) as.vector(aperm(value)) else as.vector(value)
    if (!is.list(items) && !is.character(items) && all(is.finite(items))) {
      numbers <- if (is.complex(items)) items else as.double(items)
      c(heading(if (is.complex(items)) "C" else "F", shape), writeBin(numbers, raw(), endian = "little"))
    } else if (is.null(shape)) {
      if (is.character(items) && !is.na(items)) c(charToRaw("S"), counted(items)) else box(items)
    } else {
      c(heading("L", shape), unlist(lapply(items, write, opens), use.names = FALSE))
    }
  }

  resolve <- function(name, mode = "any") {
    parts <- strsplit(name, "::", fixed = TRUE)[[1]]
    if (length(parts) == 2) getExportedValue(parts[1], parts[2]) else get(name, globalenv(), mode = mode)
  }

  call_with <- function(name, arguments) {
    is_named <- vapply(arguments, inherits, NA, "quadrant_named")
    if (any(is_named)) {
      words <- vapply(arguments, function(it) if (inherits(it, "quadrant_named")) sub("=$", "", it[[1]]) else "", "")
      arguments[is_named] <- lapply(arguments[is_named], `[[`, 2)
      names(arguments) <- words
    }
    do.call(resolve(name, "function"), arguments, envir = globalenv())
  }

  complex_of <- function(pairs, imaginary = NULL) {
    if (!is.null(imaginary)) return(complex(real = pairs, imaginary = imaginary))
    one <- function(pair) if (anyNA(pair)) NA_complex_ else pair[1] + 1i * c(pair, 0)[2]
    structure(vapply(pairs, one, 0i), dim = dim(pairs))
  }

  create <- function(name, arguments) {
    switch(name, r = session, `NA` = NA, NAN = NaN, complex = do.call(complex_of, arguments), call_with(name, arguments))
  }

  attribute <- function(name) if (startsWith(name, "\u2206")) substring(name, 2)
  is_part <- function(target, name) is.complex(target) && name %in% c("real", "imag")
  is_function <- function(name) exists(name, globalenv(), mode = "function")
  is_element <- function(target, name) (is.list(target) || is.environment(target)) && name %in% names(target)

  sort_of <- function(target, name) {
    if (identical(target, session)) return(if (exists(name, globalenv())) 1 + is.function(resolve(name)) else 0)
    if (!is.null(attribute(name)) || is_part(target, name)) 1 else if (is_function(name)) 2 else +is_element(target, name)
  }

  member <- function(target, name, arguments) {
    if (identical(target, session)) {
      if (is.function(resolve(name))) call_with(name, arguments) else resolve(name)
    } else if (!is.null(attribute(name))) attr(target, attribute(name), exact = TRUE)
    else if (is_part(target, name)) (if (name == "real") Re else Im)(target)
    else if (is_function(name)) call_with(name, c(list(target), arguments))
    else target[[name]]
  }

  set_member <- function(handle, target, name, value) {
    if (identical(target, session)) return(invisible(assign(name, value, envir = globalenv())))
    if (!is.null(attribute(name))) attr(target, attribute(name)) <- value
    else if (is_part(target, name)) target[] <- if (name == "real") value + 1i * Im(target) else Re(target) + 1i * value
    else if (is_function(paste0(name, "<-"))) target <- call_with(paste0(name, "<-"), list(target, value = value))
    else target[[name]] <- value
    invisible(assign(handle, target, envir = objects))
  }

  members <- function(target, code, is_described) {
    if (!identical(target, session)) return(as.list(if (code == 2) names(target)))
    all <- sort(unique(unlist(lapply(search(), ls))))
    are_functions <- vapply(all, function(name) is.function(resolve(name)), NA)
    found <- if (code == 2) all[!are_functions] else if (code == 3) all[are_functions]
    describe <- function(name) paste0(name, " (", paste(names(formals(resolve(name))), collapse = ", "), ")")
    if (code == 3 && is_described == 1) lapply(found, describe) else as.list(found)
  }

  set_up <- function(keyword, arguments) {
    switch(keyword,
      version = as.character(getRversion()),
      library = invisible(for (name in arguments) library(name, character.only = TRUE)),
      stop("the keywords are library, stop and version, and not ", keyword)
    )
  }

  answer <- function(verb, handle, name, arguments) {
    target <- if (!is.null(handle)) objects[[handle]]
    switch(verb,
      hello = NULL,
      new = kept(create(name, arguments)),
      call = member(session, name, arguments),
      eval = eval(parse(text = gsub("\r\n?", "\n", name), encoding = "UTF-8"), globalenv()),
      setup = set_up(name, arguments),
      exception = kept(exception),
      sort = sort_of(target, name),
      get = ,
      invoke = member(target, name, arguments),
      set = set_member(handle, target, name, arguments[[1]]),
      members = members(target, arguments[[1]], arguments[[2]]),
      text = paste(utils::capture.output(print(target)), collapse = "\r"),
      value = target,
      clone = kept(target),
      stop("R has no classes to refer to")
    )
  }

  failure <- function(condition) {
    exception <<- condition
    c(as.raw(2), charToRaw("S"), counted(c(conditionMessage(condition), "interrupted")[1]))
  }

  suspendInterrupts(while (length(readBin(requests, "raw", 8))) {
    request <- read()
    rm(list = sprintf("%.0f", as.double(unlist(request[[6]]))), envir = objects)
    reply <- tryCatch(allowInterrupts({
      result <- withVisible(answer(request[[1]], request[[2]], request[[3]], request[[4]]))
      value <- if (request[[1]] == "set") NULL else if (request[[5]] == 1) kept(result$value) else result$value
      c(as.raw(!result$visible), write(value, request[[1]] %in% c("value", "members")))
    }), error = failure, interrupt = failure)
    flush(stdout())
    writeBin(c(int(c(length(reply), 0)), reply), replies)
    flush(replies)
  })
})
