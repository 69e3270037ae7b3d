#include "imageio/streams/jpeg/stream.h"

#include <string>

#include "imageio/streams/jpeg/replay.h"

namespace qcodec::jpeg {

Model model_of(const StreamInfo& stream) {
  if (Model{stream.model} > Model::best)
    throw_too_new("stream model " + std::to_string(stream.model));
  return Model{stream.model};
}

Bytes write_description(const StreamDescription& description) {
  FieldWriter fields;
  transfer_layers(fields, description.layers);
  fields.fixed(write_outline(description.outline), "a JPEG's outline");
  return fields.take();
}

StreamDescription read_description(const StreamTable& streams, const StreamSummary& stream) {
  const Model model = model_of(stream.info);
  const Bytes bytes = streams.description(stream.number);
  FieldReader fields(bytes);
  StreamDescription description;
  transfer_layers(fields, description.layers);
  description.outline = read_outline(fields.rest());
  description.outline.model = model;

  const auto& [layers, outline] = description;
  std::size_t slabs = 0;
  for (const Frame& frame : outline.frames) slabs += divide_up(frame.mcus_down, frame.slab_rows);
  if ((layers.empty() ? outline.size() : layers[0].size) != stream.info.size ||
      slabs != stream.info.parts) {
    throw_damaged("a stream does not match its header");
  }
  const Limits& limits = streams.options().limits;
  if (!layers.empty() && outline.size() > limits.max_recipe_bytes())
    limits.check_page_bytes(outline.size());
  return description;
}

void write_stream(const StreamTable& streams, const StreamSummary& stream, ByteSink& output,
                  Workers& workers) {
  const StreamDescription description = read_description(streams, stream);
  const DecodingOptions& options = streams.options();
  const SlabSource slabs = [&](std::size_t part) { return streams.part(stream.number, part); };
  if (description.layers.empty())
    return replay(description.outline, slabs, options, output, workers);
  MemoryStore jpeg;
  replay(description.outline, slabs, options, jpeg, workers);
  output.write(rewrap(description.layers, jpeg.take(), options.limits.max_recipe_bytes()));
}

}  // namespace qcodec::jpeg
