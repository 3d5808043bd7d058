#include "solution/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"
#include "support/utf8.h"
#include "syntax/decode.h"

enum { LARGEST_MEBIBYTES = 16, BYTE_ORDER_MARK = 0xFEFF };

// ---- Reading

bool solution_file_read(SolutionFile *file, const char *path, Diagnostics *diagnostics) {
  *file = (SolutionFile){.path = path};
  struct stat status;
  if (lstat(path, &status) != 0 && (errno == ENOENT || errno == ENAMETOOLONG))
    return true;
  const char *problem;
  file->bytes = file_read_regular(path, LARGEST_MEBIBYTES, &file->length, &problem);
  if (problem)
    diag_error(diagnostics, DIAG_FILE, NOWHERE, "cannot read `%s`: %s", path, problem);
  return !problem;
}

bool solution_file_decode(SolutionFile *file, Diagnostics *diagnostics) {
  if (!file->bytes)
    return true;
  file->source = decode_source(file->path, file->bytes, file->length, diagnostics);
  return file->source && divide_into_pieces(file->source, &file->pieces, diagnostics);
}

// ---- The file's own bytes

typedef struct {
  size_t unit;     // 1 for UTF-8, 2 for UTF-16
  size_t low_byte; // within a unit
  const char *line_end;
} Encoding;

// UTF-8 text has no NUL, and UTF-16 text that decodes has one or else a byte-order mark.
static Encoding encoding_of(const char *bytes, size_t length) {
  bool is_wide = length >= 2 && (memchr(bytes, 0, length) || (unsigned char)bytes[0] >= 0xFE);
  Encoding encoding = {is_wide ? 2 : 1, is_wide && (!bytes[0] || (unsigned char)bytes[0] == 0xFE), "\n"};
  const char *feed = memchr(bytes, '\n', length);
  if (feed && (size_t)(feed - bytes) >= encoding.unit && *(feed - encoding.unit) == '\r')
    encoding.line_end = "\r\n";
  return encoding;
}

static void add_unit(Buffer *bytes, Encoding encoding, uint32_t unit) {
  unsigned char pair[2];
  pair[encoding.low_byte] = (unsigned char)unit;
  pair[!encoding.low_byte] = (unsigned char)(unit >> 8);
  buffer_add_bytes(bytes, pair, 2);
}

static void add_character(Buffer *bytes, Encoding encoding, uint32_t c) {
  if (encoding.unit == 1) {
    utf8_append(bytes, c);
  } else if (c < 0x10000) {
    add_unit(bytes, encoding, c);
  } else {
    add_unit(bytes, encoding, 0xD800 + ((c - 0x10000) >> 10));
    add_unit(bytes, encoding, 0xDC00 + (c & 0x3FF));
  }
}

static void add_encoded(Buffer *bytes, Encoding encoding, const char *text) {
  text = text_replace(text, "\n", encoding.line_end);
  uint32_t c;
  for (size_t left = strlen(text), size; left && (size = utf8_read(text, left, &c));
       text += size, left -= size)
    add_character(bytes, encoding, c);
}

// Walks the source and the bytes that it was decoded from in step.
typedef struct {
  const SolutionFile *file;
  Encoding encoding;
  size_t at, byte_at;
  Buffer scratch;
} Walk;

static bool take_character(Walk *walk, uint32_t c) {
  walk->scratch.length = 0;
  add_character(&walk->scratch, walk->encoding, c);
  size_t size = walk->scratch.length;
  bool is_there = size <= walk->file->length - walk->byte_at &&
                  memcmp(walk->file->bytes + walk->byte_at, walk->scratch.data, size) == 0;
  walk->byte_at += is_there ? size : 0;
  return is_there;
}

static size_t byte_offset(Walk *walk, size_t offset) {
  const Source *source = walk->file->source;
  while (!walk->at && take_character(walk, BYTE_ORDER_MARK))
    continue;
  for (uint32_t c; walk->at < offset; (void)take_character(walk, c)) {
    walk->at += utf8_read(source->text + walk->at, source->length - walk->at, &c);
    if (c == '\n')
      (void)take_character(walk, '\r');
  }
  return walk->byte_at;
}

static Buffer edited(const SolutionFile *file, EditList edits) {
  SolutionFile empty = {.bytes = "", .source = source_new(file->path, "", 0)};
  file = file->bytes && file->source ? file : &empty;
  Walk walk = {.file = file, .encoding = encoding_of(file->bytes, file->length)};
  Buffer bytes = {0};
  size_t copied = 0;
  EACH (Edit, edit, edits) {
    buffer_add_bytes(&bytes, file->bytes + copied, byte_offset(&walk, edit->start) - copied);
    add_encoded(&bytes, walk.encoding, edit->text);
    copied = byte_offset(&walk, edit->end);
  }
  buffer_add_bytes(&bytes, file->bytes + copied, file->length - copied);
  return bytes;
}

// ---- Writing

// The contents are on the disk, with the permissions of `model` if it exists, before they take the name.
static bool write_durably(const char *path, const char *bytes, size_t length, const char *model) {
  const char *temporary =
      text_format("%s/" FILE_TEMPORARY_PREFIX "%d-solution", path_directory(path), getpid());
  struct stat status;
  bool has_model = stat(model, &status) == 0;
  if (!file_write(temporary, bytes, length, has_model ? 0600 : 0666))
    return false;
  int descriptor = open(temporary, O_RDONLY | O_CLOEXEC);
  if (has_model)
    (void)chmod(temporary, status.st_mode & 0777);
  bool is_written = descriptor >= 0 && fsync(descriptor) == 0 && rename(temporary, path) == 0;
  int reason = errno;
  if (descriptor >= 0)
    (void)close(descriptor);
  (void)unlink(temporary);
  errno = reason;
  return is_written;
}

static bool cannot_write(const char *path, const char *reason, Diagnostics *diagnostics) {
  diag_error(diagnostics, DIAG_FILE, NOWHERE, "cannot write `%s`: %s", path, reason);
  return false;
}

const char *solution_file_back_up(const SolutionFile *file, Diagnostics *diagnostics) {
  const char *path = text_format("%s.bak", file->path);
  struct stat status;
  for (size_t number = 2; lstat(path, &status) == 0; number++)
    path = text_format("%s.bak%zu", file->path, number);
  if (write_durably(path, file->bytes, file->length, file->path))
    return path;
  (void)cannot_write(path, strerror(errno), diagnostics);
  return NULL;
}

bool solution_file_replace(const SolutionFile *file, const char *bytes, size_t length,
                           Diagnostics *diagnostics) {
  // Finding the open obligations takes a while, and an editor may have saved the file since it was read.
  SolutionFile now;
  if (!solution_file_read(&now, file->path, diagnostics))
    return false;
  if (!now.bytes != !file->bytes || now.length != file->length ||
      (now.bytes && file->bytes && memcmp(now.bytes, file->bytes, now.length) != 0))
    return cannot_write(file->path, "it has changed since djinnc read it; try again", diagnostics);
  char target[PATH_MAX];
  const char *path = realpath(file->path, target) ? target : file->path; // a link stays a link
  if ((file->bytes && access(path, W_OK) != 0) || !write_durably(path, bytes, length, path))
    return cannot_write(file->path, strerror(errno), diagnostics);
  return true;
}

bool solution_file_edit(const SolutionFile *file, EditList edits, Diagnostics *diagnostics) {
  Buffer bytes = edited(file, edits);
  return solution_file_replace(file, buffer_text(&bytes), bytes.length, diagnostics);
}
