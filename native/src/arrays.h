#pragma once
#include <cstddef>
#include <stdexcept>
#include <string>

namespace tailgauge {

template <typename T>
struct Span {
  T* data;
  size_t size;
  T& operator[](size_t i) const { return data[i]; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
};

template <typename T>
struct Matrix {
  T* data;
  size_t rows, columns;
  T* operator[](size_t row) const { return data + row * columns; }
};

inline void require(bool holds, const std::string& complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

// This one makes no string unless it fails.
inline void require(bool holds, const char* complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

}  // namespace tailgauge
