"""Names that something else in the pipeline uses too. A program may use any of them."""

PRELUDE = """
abs min max pow log sum bit_and bit_not shift_left show parse_int utf8 text describe is_digit lower upper trim
words lines lex_less starts_with index_of contains split join reverse repeat pad_left sorted sorted_by
sorted_keys get sum_by to_f64 trim_bytes sorted_chars lower_bytes value error code message ok byte bytes
cstring Option None Some Result Success Failure Io Ok Err IoError NotFound Closed Other Mode Read Write Signal
SIGINT Stream Listener Pointer NULL f32 f64 i8 i32 u8 u64 stdin stdout stderr print println putchar eprint
getchar read_line open read write flush sync close rename remove listen accept connect args getenv exit sleep
now_ms
"""

DAFNY = """
ORDINAL abstract allocated array array2 assert assigned assume by calc class codatatype constructor downto
expect export extends field fresh function ghost greatest hide import inductive iterator label least lemma
locals method modifies modify module nameonly new null object older opaque opened predicate provides reads
refines replaces returns reveal reveals static this to trait twostate unchanged yield yields Keys Values Items
Floor Length IsLimit RotateLeft trigger axiom nowarn _default _module _System _0 _1 _x _ctor __hash Default
Witness
"""

C = """
auto char_ default double enum float goto inline long register restrict short signed sizeof struct switch
typedef union unsigned void volatile asm errno free malloc memcpy strlen printf abort size_t int64_t uint8_t
EOF bool_ djinn_program mpz_t Int Text Value Seq Answer READY PENDING environ index time signal unix linux
_Bool __LINE__
"""

C_SHARP = """
base catch checked decimal delegate event explicit finally fixed foreach implicit interface internal lock
namespace operator override params private protected public readonly ref sbyte sealed stackalloc throw try
typeof uint ulong unchecked unsafe ushort using virtual async await dynamic System Dafny BigInteger Equals
ToString GetHashCode TypeDescriptor DowncastClone create Func String Object Rune
"""

GENERATED = """
g call step last task next after before other others outcome born rest any own table grown number announced
globals input output result reply answer point chosen guess part state first earlier later smaller measure
rank holds known valid pre post spec drive start entry resumed watched trace slot some height magnitude
as_chars no_bytes size old_table i k n r s t x y z a b T R A Main Globals Tasks Prelude Effects Support
Literals Outcome Suspended Returned Task Call Point Step Last Pending Return Record Fresh Waiting next_task
new_task end_task exit_poll println_poll println_pre note_source_line Main_ main_step main_pre main_Step
main_Last main_rank u
"""

# Keywords only in their own place. `old` is not among them: a call of it always means the keyword.
CONTEXTUAL = "total range domain from out inout symbol blocking errno spawn ordered witness include rel func"

WORDS = [text.split()
         for text in (PRELUDE, PRELUDE, DAFNY, C, C_SHARP, GENERATED, GENERATED, GENERATED, CONTEXTUAL)]

# What the translator adds to the name of a func or a proc.
SUFFIXES = """
_pre _spec _exists _is_unambiguous _implementation_is_correct _call_sites _ensures_1 _step _step_spec _Step
_Last _invariant _rank _starts _preserves _step_is_correct _post _poll _k _value _bytes _choose_r ' ''
""".split()
