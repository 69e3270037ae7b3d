// docs/format/deflate.md: the settings, and what every method of predicting tokens does.
#pragma once

#include <memory>

#include "tools/reference/deflate/chains.h"

namespace reference::deflate {

enum class MethodName { literals, runs, zlib, libdeflate, zlib_ng, cheapest };

struct Settings {
  MethodName method = MethodName::literals;
  Int level = 0;
  Int window = 0;
  Int memory = 0;
  bool filtered = false;
  bool far = false;
  bool forgets = false;
  Int piece = 0;
};

struct Prediction {
  Token token;
  Int context = bit_length(token.length - 1);
  Token runner_up = {};
};

class Method {
 public:
  virtual ~Method() = default;

  // `lengths` are the block's own only for the method cheapest, which spells them out first.
  virtual void start_block(Int /*p*/, const PerSymbol& /*lengths*/) {}
  virtual Prediction predict(Int p, bool hurried) = 0;
  virtual void accept(Int /*p*/, const Token& /*t*/) {}
};

struct Deferred {
  Token token;
  Int position = kNowhere;

  bool is_due(Int p) const { return token.is_match() && position == p; }

  void drop_if_beyond(Int horizon) {
    if (position + token.length > horizon) *this = {};
  }
};

// For zlib and zlib-ng.
inline Int reach(const Data& data, const Settings& settings, Chains& chains, Int p) {
  const Int m = two_to(settings.window) - 262;
  return min(chains.first(p) == p - m ? m : m - 1, p - data.origin - 1);
}

std::unique_ptr<Method> make_zlib(const Data& data, const Settings& settings);
std::unique_ptr<Method> make_libdeflate(const Data& data, const Settings& settings);
std::unique_ptr<Method> make_zlib_ng(const Data& data, const Settings& settings);
std::unique_ptr<Method> make_cheapest(Data& data, OwnChains& chains);

}  // namespace reference::deflate
