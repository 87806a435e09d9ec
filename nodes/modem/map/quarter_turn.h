/* 16QAM that survives quarter turns of the carrier. Of each four data bits, the first two (path 1)
 * say in Gray code by how many quadrants to move on. The last two (path 2) choose the point in the
 * quadrant, by labels that turn with it. A slip of 90 degrees then costs one symbol of path 1.
 *
 * Both functions work in place, between data nibbles and IEEE 802.11 16QAM labels. They take the
 * quadrant of the symbol before, counted anticlockwise from the first, and return the last one. */
#pragma once

#include <stddef.h>
#include <stdint.h>

unsigned fl_quarter_turn_encode(unsigned quadrant, uint8_t *nibbles, size_t count);
unsigned fl_quarter_turn_decode(unsigned quadrant, uint8_t *labels, size_t count);
