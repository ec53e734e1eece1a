#include "movant/common.hpp"

const char* movant::version() { return MOVANT_VERSION; }
