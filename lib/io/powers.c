#include "io/powers.h"

#include "powers.inc"
