#pragma once

// What passes between qcodec and its libfuse plug-in, which shows a read-only tree as a file
// system.

#include <cstddef>
#include <cstdint>

#include "imageio/os/plugin_loader.h"
#include "imageio/os/status.h"

namespace qcodec::fuse {

// Names a file or folder for as long as the tree is shown. Other bytes get another number.
using Node = std::uint64_t;
inline constexpr Node kRoot = 1;

enum class Result {
  done,
  no_such_name,
  no_such_attribute,
  replaced,  // The node's name now leads to another.
  failed,
};

struct Attributes {
  Node node;
  FileStatus status;
  bool is_size_known;  // Otherwise it is only a guess until the file has been opened.
};

// Takes bytes, in any number of pieces.
struct Sink {
  void* taker;
  void (*take)(void* taker, const char* bytes, std::size_t size);
};

struct Listing {
  void* taker;
  void (*take)(void* taker, const char* name, Node node, FileKind kind);
};

// Called from several threads at once.
struct Tree {
  void* self;
  Result (*look_up)(void* self, Node folder, const char* name, Attributes* found);
  Result (*examine)(void* self, Node node, Attributes* found);
  Result (*list)(void* self, Node folder, Listing listing);
  Result (*read_link)(void* self, Node link, Sink target);

  // With no name, all the names, each with a zero after it.
  Result (*read_attribute)(void* self, Node node, const char* name, Sink value);

  Result (*open)(void* self, Node file, std::uint64_t* handle);
  Result (*read)(void* self, std::uint64_t handle, std::uint64_t offset, std::size_t size,
                 Sink bytes);
  void (*close)(void* self, std::uint64_t handle);
};

struct Mount {
  const char* folder;
  bool allow_others;  // Then the system checks each access against the modes and ACLs.
  void* caller;
  void (*on_mounted)(void* caller);
  Sink complaints;
};

struct Fuse {
  static constexpr PluginName kPlugin = {"libfuse3", "qcodec-fuse", "qcodec_fuse_plugin_1",
                                         "mounted archives"};

  // Returns once the folder is unmounted, or Ctrl-C or its like has come. False if it cannot mount.
  bool (*serve)(const Tree* tree, const Mount* mount);
};

}  // namespace qcodec::fuse
