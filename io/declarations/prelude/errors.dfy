// Errors in words.

opaque function describe(error: IoError): (r: string)
  ensures if error.Other? then r == error.message else |r| > 0
{
  match error
  case NotFound => "No such file or directory"
  case Denied => "Permission denied"
  case Exists => "File exists"
  case Closed => "Stream is closed"
  case TimedOut => "Timed out"
  case TooLong => "Too long"
  case IsDirectory => "Is a directory"
  case NotDirectory => "Not a directory"
  case NotEmpty => "Directory not empty"
  case NoSpace => "No space left on device"
  case Invalid => "Invalid argument"
  case BrokenPipe => "Broken pipe"
  case Refused => "Connection refused"
  case Reset => "Connection reset by peer"
  case AddressInUse => "Address already in use"
  case Unreachable => "Host is unreachable"
  case TooManyOpen => "Too many open files"
  case Other(_, message) => message
}
