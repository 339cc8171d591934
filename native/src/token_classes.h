// A partition of the vocabulary. Nearly all tokens are in class 0, so a pass treats every token as one of
// those in a vectorised loop, then corrects the few that are not.
#pragma once
#include <vector>

#include "arguments.h"

namespace tailgauge {

struct TokenClasses {
  Span<int32_t> of;  // [vocabulary]
  size_t count;
  std::vector<size_t> special;  // the tokens outside class 0

  explicit TokenClasses(const Arguments& arguments)
      : of(arguments.array<int32_t>("classOf")), count(arguments.count("classes")) {
    for (size_t token = 0; token < of.size; token++) {
      if (of[token] == 0) continue;
      if (static_cast<size_t>(of[token]) >= count) throw std::invalid_argument("classOf is out of range");
      special.push_back(token);
    }
  }
};

}  // namespace tailgauge
