#include "runtime/core/errors.h"

#include <string.h>

#include "runtime/core/types.h"

const char *djinn_error_message(int error) {
  if (error == ERROR_TRUNCATED) {
    return "the input ended too soon";
  }
  if (error == ERROR_NO_HOST) {
    return "no such host";
  }
  if (error == ERROR_CLOSED) {
    return "it is closed";
  }
  const char *message = strerrordesc_np(error);
  return message ? message : "unknown error";
}
