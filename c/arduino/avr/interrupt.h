// All of it that a host can have is in Arduino.h.

#pragma once

#include <Arduino.h>
