#include "runtime/journal/tape.h"

#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "runtime/core/errors.h"

#define MAGIC "djinn recording "
#define HEADING MAGIC "1\n"
enum { HEADING_SIZE = sizeof HEADING - 1, LARGEST_BLOCK = 1 << 16 };

// The length stands twice, so that a damaged one does not pass for a block that was cut short. Each hash is
// the seed of the next, so blocks cannot be dropped or moved.
typedef struct {
  uint32_t length, inverted_length;
  uint64_t hash;
} BlockHeader;

static struct {
  BlockHeader header;
  uint8_t data[LARGEST_BLOCK];
} block;

static int descriptor = -1, failure;
static uint64_t last_hash, left;
static size_t position, filled; // in the block

uint64_t tape_hash(Bytes bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.items, bytes.count, seed);
}

// Gives fewer only at the end of the file, or with `failure` set.
static size_t read_bytes(void *into, size_t count) {
  size_t done = 0;
  for (ssize_t size = 1; size > 0 && done<count; done += size> 0 ? (size_t)size : 0) {
    size = TEMP_FAILURE_RETRY(read(descriptor, (uint8_t *)into + done, count - done));
    failure = size < 0 ? errno : failure;
  }
  return done;
}

// ---- Writing

static void write_bytes(const void *bytes, size_t count) {
  for (size_t done = 0; !failure && done < count;) {
    ssize_t size = TEMP_FAILURE_RETRY(write(descriptor, (const uint8_t *)bytes + done, count - done));
    failure = size > 0 ? 0 : size < 0 ? errno : ENOSPC;
    done += size > 0 ? (size_t)size : 0;
  }
}

static bool holds_recording(const char *path) {
  char start[sizeof MAGIC - 1];
  descriptor = open(path, O_RDONLY | O_CLOEXEC);
  bool holds = read_bytes(start, sizeof start) == sizeof start && memcmp(start, MAGIC, sizeof start) == 0;
  close(descriptor);
  return holds;
}

const char *tape_create(const char *path) {
  struct stat file;
  bool exists = stat(path, &file) == 0, is_special = exists && !S_ISREG(file.st_mode);
  if (exists && !is_special && file.st_size > 0 && !holds_recording(path)) {
    return "it exists, and is not a recording";
  }
  // The file is always a new one, since others may have the old one open.
  if (exists && !is_special && unlink(path) != 0) {
    return djinn_error_message(errno);
  }
  descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | (is_special ? 0 : O_CREAT | O_EXCL), 0600);
  failure = descriptor < 0 ? errno : 0;
  write_bytes(HEADING, HEADING_SIZE);
  return failure ? djinn_error_message(failure) : NULL;
}

int tape_flush(void) {
  if (filled > 0) {
    last_hash = tape_hash((Bytes){block.data, filled}, last_hash);
    block.header = (BlockHeader){htole32((uint32_t)filled), htole32(~(uint32_t)filled), htole64(last_hash)};
    write_bytes(&block, sizeof block.header + filled);
    filled = 0;
  }
  return failure;
}

void tape_write(const void *bytes, size_t count) {
  for (size_t done = 0, size; done < count; done += size) {
    size = count - done < LARGEST_BLOCK - filled ? count - done : LARGEST_BLOCK - filled;
    memcpy(block.data + filled, (const uint8_t *)bytes + done, size);
    filled += size;
    if (filled == LARGEST_BLOCK) {
      (void)tape_flush();
    }
  }
}

// ---- Reading

typedef enum { BLOCK_WHOLE, BLOCK_CUT, BLOCK_DAMAGED } BlockState;

static BlockState read_block(void) {
  position = filled = 0;
  if (read_bytes(&block.header, sizeof block.header) < sizeof block.header) {
    return BLOCK_CUT;
  }
  size_t length = le32toh(block.header.length);
  if (block.header.length != ~block.header.inverted_length || length == 0 || length > LARGEST_BLOCK) {
    return BLOCK_DAMAGED;
  }
  if (read_bytes(block.data, length) < length) {
    return BLOCK_CUT;
  }
  last_hash = tape_hash((Bytes){block.data, length}, last_hash);
  filled = last_hash == le64toh(block.header.hash) ? length : 0;
  return filled ? BLOCK_WHOLE : BLOCK_DAMAGED;
}

const char *tape_open(const char *path) {
  struct stat file;
  descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  if (descriptor < 0 || fstat(descriptor, &file) != 0) {
    return djinn_error_message(errno);
  }
  if (!S_ISREG(file.st_mode)) {
    return "it is not a regular file";
  }
  char heading[HEADING_SIZE];
  if (read_bytes(heading, HEADING_SIZE) < HEADING_SIZE || memcmp(heading, MAGIC, sizeof MAGIC - 1) != 0) {
    return "it is not a recording";
  }
  if (memcmp(heading, HEADING, HEADING_SIZE) != 0) {
    return "it is damaged, or its format is that of a newer djinnc";
  }
  BlockState state;
  while ((state = read_block()) == BLOCK_WHOLE) {
    left += filled;
  }
  last_hash = 0;
  if (failure || lseek(descriptor, HEADING_SIZE, SEEK_SET) < 0) {
    return djinn_error_message(failure ? failure : errno);
  }
  return state == BLOCK_DAMAGED ? "it is damaged" : NULL;
}

int tape_peek(void) {
  if (left > 0 && position == filled && read_block() != BLOCK_WHOLE) {
    left = 0; // the file has changed since it was checked
  }
  return left > 0 ? block.data[position] : -1;
}

bool tape_read(uint8_t *into, size_t count) {
  for (size_t done = 0, size; done < count; done += size) {
    if (count - done > left || tape_peek() < 0) {
      return false;
    }
    size = count - done < filled - position ? count - done : filled - position;
    memcpy(into + done, block.data + position, size);
    position += size;
    left -= size;
  }
  return true;
}

uint64_t tape_left(void) {
  return left;
}
