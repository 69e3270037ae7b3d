#pragma once

// The vector work on a group, compiled for each target.

#include <span>

#include "models/cpu/vector_target.h"
#include "models/jpeg/design.h"
#include "models/jpeg/group.h"
#include "models/jpeg/quantisers.h"

namespace qcodec::jpeg {

// A batch's blocks are in *slots*: the lanes of its first group, then of the next, and so on.
struct Exchange {
  int ended;
  int live;
};

// Most of these take the first `lanes` lanes of a group, and may touch the others.
class Kernels {
 public:
  static const Kernels& of(VectorTarget target);

  virtual void show_opening(int lanes, const Design& design, const Quantisers& quantisers,
                            const Opening& opening, Group& group, View& view) const = 0;
  virtual void show(int lanes, const Design& design, const Step& step, const Quantisers& quantisers,
                    Group& group, View& view) const = 0;
  virtual void predict(int lanes, const Design& design, const Step& step,
                       const Quantisers& quantisers, Group& group, View& view) const = 0;
  virtual void absorb(int lanes, const Step& step, const Quantisers& quantisers, const View& view,
                      Group& group) const = 0;

  virtual void paint(int lanes, const Group& group, bool with_pels, Painting& painting) const = 0;

  // Has each two blocks change places. Their first `known` coefficients are known.
  virtual void exchange(std::span<const Exchange> exchanges, const Design& design, int known,
                        std::span<Group> groups) const = 0;

 protected:
  ~Kernels() = default;
};

}  // namespace qcodec::jpeg
