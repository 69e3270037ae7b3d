// docs/format/q-coder.md
#pragma once

#include "tools/reference/coders/coders.h"
#include "tools/reference/conventions.h"

namespace reference {

struct QRow {
  int qe;
  int decrement;
};

// The prior for which a byte of a table of starts stands.
Prior prior_of_start(int start);

class QDecoder {
 public:
  struct Context {
    int row = 0;
    int mps = 0;
    int rate = 0;           // For multirate and multirate24.
    bool last_lps = false;  // Likewise.
    int interval = 0x1000;  // For multirate24.
    int age = 0;            // For the fast attack.
  };

  QDecoder(Coder coder, View string);

  // Changes the estimator of q5, as in docs/format/bilevel.md.
  void use_fast_attack() { fast_attack_ = true; }

  Context start(Prior prior = {}) const;
  int decode(Context& context);
  void finish();

 private:
  void shift();
  void update(Context& context, bool lps, bool renormalised) const;
  void update_multirate(Context& context, bool lps) const;
  void update_fast_attack(Context& context, bool lps) const;
  void move(Context& context, bool lps, int extra) const;

  Coder coder_;
  bool fast_attack_ = false;
  std::span<const QRow> table_;
  Fields string_;
  int a_ = 0x1000;
  int x_ = 0;
  int b_ = 0;
  int ct_ = 0;
};

}  // namespace reference
