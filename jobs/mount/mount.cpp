#include "jobs/mount/mount.h"

#include <algorithm>
#include <mutex>

#include "jobs/actions.h"
#include "jobs/file_names.h"
#include "jobs/mount/restored_cache.h"
#include "jobs/mount/source_tree.h"

namespace qcodec {

namespace {

using fuse::Result;

void give_text(fuse::Sink sink, std::string_view text) {
  sink.take(sink.taker, text.data(), text.size());
}

// Answers the plug-in's calls.
class Server {
 public:
  Server(const MountOptions& options, const MountObserver& observer)
      : options_(options),
        observer_(observer),
        tree_(options, observer),
        cache_(options.cache_bytes) {}

  fuse::Tree functions() {
    return {
        this,
        guarded<&Server::look_up>,
        guarded<&Server::examine>,
        guarded<&Server::list>,
        guarded<&Server::read_link>,
        guarded<&Server::read_attribute>,
        guarded<&Server::open>,
        guarded<&Server::read>,
        [](void* self, std::uint64_t handle) { static_cast<Server*>(self)->cache_.close(handle); }};
  }

 private:
  // A file's handle is its node, so every call starts with one.
  template <auto kMethod, typename... Arguments>
  static Result guarded(void* self, fuse::Node node, Arguments... arguments) {
    Server& server = *static_cast<Server*>(self);
    try {
      return (server.*kMethod)(node, arguments...);
    } catch (const Error& error) {
      return server.fail(node, error);
    } catch (const std::exception& error) {
      return server.fail(node, {ErrorKind::limit, error.what()});
    }
  }

  Result fail(fuse::Node node, const Error& error) {
    observer_.on_fault(tree_.stored_path(node), error);
    return Result::failed;
  }

  Result look_up(fuse::Node folder, const char* name, fuse::Attributes* found) {
    const std::optional<fuse::Node> node = tree_.look_up(folder, name);
    return node ? examine(*node, found) : Result::no_such_name;
  }

  Result examine(fuse::Node node, fuse::Attributes* found) {
    *found = tree_.examine(node);
    return Result::done;
  }

  Result list(fuse::Node folder, fuse::Listing listing) {
    for (const auto& [name, node, kind] : tree_.list(folder)) {
      listing.take(listing.taker, name.c_str(), node, kind);
    }
    return Result::done;
  }

  Result read_link(fuse::Node link, fuse::Sink target) {
    give_text(target, tree_.link_target(link));
    return Result::done;
  }

  Result read_attribute(fuse::Node node, const char* wanted, fuse::Sink sink) {
    for (const auto& [name, value] : tree_.attributes(node)) {
      if (!wanted) {
        give_text(sink, {name.c_str(), name.size() + 1});
      } else if (name == wanted) {
        give_text(sink, value);
        return Result::done;
      }
    }
    return wanted ? Result::no_such_attribute : Result::done;
  }

  Result open(fuse::Node file, std::uint64_t* handle) {
    const SourceTree::Record record = tree_.record(file);
    try {
      tree_.note_size(file, cache_.open(file, [&](ByteStore& output) { restore(record, output); }));
    } catch (const Error&) {
      if (tree_.is_replaced(file)) return Result::replaced;
      throw;
    }
    *handle = file;
    return Result::done;
  }

  // No byte is handed out before the whole source has passed its check.
  void restore(const SourceTree::Record& record, ByteStore& output) const {
    if (!status_of(record.path).is_file()) throw missing_record();
    const FileSource file(record.path);
    const QciFile qci(file, options_.limits);
    if (record.content) {
      check_is_as_listed(Content::of(qci.reader().source()), {.content = record.content});
    }
    Workers workers(options_.threads);
    const Target* const target =
        qci.source_format().id == Format::pels ? target_of(record.name) : nullptr;
    if (target) {
      convert(qci.pages(), {}, *target, output, workers);
    } else {
      qci.restore(output, workers);
    }
  }

  Result read(std::uint64_t handle, std::uint64_t offset, std::size_t size, fuse::Sink sink) {
    const ByteSource& file = cache_.contents(handle);
    if (offset >= file.size()) return Result::done;
    file.stream(offset, std::min<std::uint64_t>(size, file.size() - offset), [&](ByteView piece) {
      sink.take(sink.taker, reinterpret_cast<const char*>(piece.data()), piece.size());
    });
    return Result::done;
  }

  const MountOptions& options_;
  const MountObserver& observer_;
  SourceTree tree_;
  RestoredCache cache_;
};

// Reading the archive through the mount itself would wait for ever.
void check_folders(const MountOptions& options) {
  for (const std::string& folder : {options.archive, options.folder}) {
    if (!status_of(folder).is_folder()) {
      throw Error(ErrorKind::io, folder + ": there is no such folder", "check the path");
    }
  }
  const std::string archive = real_path(options.archive);
  const std::string folder = real_path(options.folder);
  require(!is_within(archive, folder) && !is_within(folder, archive),
          "the folder to mount on must lie apart from the archive");
}

struct Messenger {
  const MountObserver& observer;
  std::mutex mutex{};
  std::string complaints{};
};

}  // namespace

void mount_archive(const MountOptions& options, const MountObserver& observer) {
  check_folders(options);
  const auto& plugin = plugin_functions<fuse::Fuse>();
  Server server(options, observer);
  const fuse::Tree tree = server.functions();

  Messenger messenger{observer};
  const auto on_mounted = [](void* self) { static_cast<Messenger*>(self)->observer.on_mounted(); };
  const auto on_complaint = [](void* self, const char* text, std::size_t size) {
    Messenger& taker = *static_cast<Messenger*>(self);
    const std::string_view line(text, size);
    const std::scoped_lock lock(taker.mutex);
    taker.complaints = ": " + std::string(line.substr(0, line.find('\n')));
  };
  const std::string folder = real_path(options.folder);
  const fuse::Mount mount{
      folder.c_str(), options.allow_others, &messenger, on_mounted, {&messenger, on_complaint}};
  if (plugin.serve(&tree, &mount)) return;
  throw Error(ErrorKind::io, options.folder + ": cannot mount" + messenger.complaints,
              "install fuse3, and check that you may use /dev/fuse and the folder");
}

}  // namespace qcodec
