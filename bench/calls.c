// A bare, prepared ffi_call in a loop: the peer of calls.djinn.
#include <ffi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  ffi_cif cif;
  ffi_type *types[] = {&ffi_type_sint64};
  if (argc != 2 || ffi_prep_cif(&cif, FFI_DEFAULT_ABI, 1, &ffi_type_sint64, types) != FFI_OK) {
    return 1;
  }
  long total = 0;
  for (long i = 0, count = strtol(argv[1], NULL, 10); i < count; i++) {
    long argument = -i, result = 0;
    ffi_call(&cif, FFI_FN(labs), &result, (void *[]){&argument});
    total += result;
  }
  printf("%ld\n", total);
  return 0;
}
