// The types that programs, effects and externs share.
//
// The files of this folder are concatenated, and a program gets only the declarations that its
// names reach. A name with a prime in it cannot be written in a program, so it is private.

newtype byte = x: int | 0 <= x < 256

type bytes = seq<byte>

datatype Option<+T> = None | Some(value: T) {
  predicate ok() { Some? }
}

datatype Result<+T> = Success(value: T) | Failure {
  predicate ok() { Success? }
}

datatype Io<+T> = Ok(value: T) | Err(error: IoError) {
  predicate ok() { Ok? }
}

datatype IoError =
  | NotFound
  | Denied
  | Exists
  | Closed
  | TimedOut
  | TooLong
  | IsDirectory
  | NotDirectory
  | NotEmpty
  | NoSpace
  | Invalid
  | BrokenPipe
  | Refused
  | Reset
  | AddressInUse
  | Unreachable
  | TooManyOpen
  | Other(code: int, message: string)

datatype Mode = Read | Write | Append

datatype Signal = SIGINT | SIGTERM | SIGHUP

// A program can store and compare handles, but can neither make one nor look inside it.
datatype Stream = Stream'handle(stream'id: int)

datatype Listener = Listener'handle(listener'id: int)

const stdin: Stream := Stream'handle(0)

const stdout: Stream := Stream'handle(1)

const stderr: Stream := Stream'handle(2)

type i8 = x: int | -0x80 <= x < 0x80

type i16 = x: int | -0x8000 <= x < 0x8000

type i32 = x: int | -0x8000_0000 <= x < 0x8000_0000

type i64 = x: int | -0x8000_0000_0000_0000 <= x < 0x8000_0000_0000_0000

type u8 = x: int | 0 <= x < 0x100

type u16 = x: int | 0 <= x < 0x1_0000

type u32 = x: int | 0 <= x < 0x1_0000_0000

type u64 = x: int | 0 <= x < 0x1_0000_0000_0000_0000

type cstring = s: string | '\0' !in s

// A value of any type, for code that is proved never to run. If it did run, it would stop the program.
function unreachable'value<T>(): T
  requires false
{
  var nothing: seq<T> := [];
  nothing[0]
}
