#pragma once

#include <array>
#include <string>

#include "codec/coder_id.h"
#include "codec/error.h"
#include "codec/multialphabet_coder.h"
#include "codec/q_coder.h"
#include "codec/skew_coder.h"

namespace qcodec {

inline constexpr std::array kBinaryCoders = {CoderId::q5,        CoderId::q6,
                                             CoderId::multirate, CoderId::multirate24,
                                             CoderId::skew,      CoderId::multialphabet};

// Returns `visit(CoderPair<Encoder, Decoder>{})` for the binary coder that `id` names.
template <typename Visit>
auto with_binary_coder(CoderId id, Visit visit) {
  switch (id) {
    case CoderId::q5:
      return visit(QCoderPair<Q5State>{});
    case CoderId::q6:
      return visit(QCoderPair<Q6State>{});
    case CoderId::multirate:
      return visit(QCoderPair<MultirateState>{});
    case CoderId::multirate24:
      return visit(QCoderPair<Multirate24State>{});
    case CoderId::skew:
      return visit(CoderPair<SkewEncoder, SkewDecoder>{});
    case CoderId::multialphabet:
      return visit(CoderPair<MultialphabetEncoder, MultialphabetDecoder>{});
    default:
      throw Error(ErrorKind::invalid_argument, std::string(name(id)) + " is not a binary coder");
  }
}

}  // namespace qcodec
