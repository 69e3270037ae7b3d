#pragma once

#include <string>

#include "codec/coder_id.h"
#include "codec/error.h"
#include "codec/q_coder.h"

namespace qcodec {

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
    default:
      throw Error(ErrorKind::invalid_argument, std::string(name(id)) + " is not a binary coder");
  }
}

}  // namespace qcodec
