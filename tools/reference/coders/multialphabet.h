// docs/format/multialphabet.md
#pragma once

#include "tools/reference/coders/skew.h"

namespace reference {

class MultialphabetDecoder {
 public:
  struct Context {
    Int n[2];
  };

  struct SymbolContext {
    explicit SymbolContext(int size) : n(size, 4) {}

    std::vector<Int> n;
    int last = 0;
  };

  explicit MultialphabetDecoder(View string) : c_(string, 16) {}

  static Context start(Prior prior = {});
  int decode(Context& context);
  int symbol(SymbolContext& context);
  Int plain(Int bits);
  void finish() { c_.finish(); }

 private:
  static int scale(Int n);
  void narrow(Int start, Int size);

  CodeRegister c_;
  Int a_ = 0x10000;
};

}  // namespace reference
