#pragma once

// Making folders and links, and changing what they are called. Failures throw ErrorKind::io.

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "imageio/os/status.h"

namespace qcodec {

// Makes a folder that is no more open than `original`, or private if there is none, and syncs it
// into its parent. False if the name is taken, and then nothing changes.
bool make_folder_like(const std::string& original, const std::string& folder);

// With any parents that it lacks. The umask alone limits who may use them.
void make_folders(const std::string& folder);

// Makes the changes to a folder's names last.
void sync_folder(const std::string& folder);

// Makes all that has been written to the file system of `folder` last, by whichever program.
void sync_volume(const std::string& folder);

// These two are for what is only nice to have, so they report no failure.
void set_folder_modified(const std::string& folder, Timestamp time);
bool remove_empty_folder(const std::string& folder);

// It need not exist.
void remove_file(const std::string& path);

// In one step, replacing any file that has the name.
void rename_file(const std::string& path, const std::string& new_path);

// Gives a file a second name. False if that is taken, or the file system cannot.
bool add_hard_link(const std::string& path, const std::string& new_path);

// These replace any file at `path` in one step, and follow no link that is there.
void put_hard_link(const std::string& existing, const std::string& path);
void put_symbolic_link(const std::string& target, const std::string& path);

// A volume may ignore letter case, the form of accents, or dots at the end. Each pair has the index
// of a name, and of an earlier one that `folder` would take it for.
std::vector<std::pair<std::size_t, std::size_t>> clashing_names(
    const std::string& folder, const std::vector<std::string_view>& names);

}  // namespace qcodec
