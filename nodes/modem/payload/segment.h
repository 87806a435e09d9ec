/* A piece of a file in a frame's payload: its offset, its length and its bytes. The two numbers
 * are varints (seven bits a byte, low bits first), so the shortest frames still have room. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A length of 0 is a frame with nothing to carry. */
typedef struct {
    uint64_t offset, length;
} fl_file_segment;

/* How many of the file's bytes from this offset fit in a payload. */
size_t fl_file_segment_room(uint64_t offset, size_t payload_bytes);

/* Writes the header of a segment that fits, and returns where its bytes go. */
uint8_t *fl_file_segment_write(fl_file_segment segment, uint8_t *payload, size_t payload_bytes);

/* Returns the segment's bytes, or NULL unless it lies within both the payload and the file. */
const uint8_t *fl_file_segment_read(fl_file_segment *segment, const uint8_t *payload,
                                    size_t payload_bytes, uint64_t file_bytes);
