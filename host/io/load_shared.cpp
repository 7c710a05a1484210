// No rank holds the whole graph: the first one stores it, and each maps the file and reads its own share.
#include <unistd.h>

#include "host/base/cluster.hpp"
#include "host/base/scratch_file.hpp"
#include "host/base/words.hpp"
#include "host/io/load.hpp"

namespace hyperball {

Graph load_shared(const std::vector<std::string>& paths, const LoadOptions& options, const Context& context) {
  if (!context.cluster || (paths.size() == 1 && paths[0].ends_with(".hbg")))
    return load_graph(paths, options, context);

  Cluster& cluster = *context.cluster;
  const std::string path = fmt::format("{}/hyperball-{}-{}.hbg", scratch_folder(context),
                                       cluster.gather(static_cast<std::uint64_t>(getpid()))[0],
                                       cluster.gather(static_cast<std::uint64_t>(time(nullptr)))[0]);
  const std::shared_ptr<void> remover(nullptr, [&](void*) {
    if (cluster.rank() == 0) unlink(path.c_str());
  });
  const Unwritten own = cluster.rank() == 0 ? convert_files(paths, path, options, {}, context) : Unwritten();
  const Unwritten unwritten{static_cast<Node>(cluster.gather(own.zones)[0]),
                            static_cast<IdType>(cluster.gather(static_cast<std::uint64_t>(own.ids))[0])};
  if (access(path.c_str(), R_OK) != 0) {
    throw Error(
        fmt::format("rank {} cannot see {}; set `scratch` to a folder that all ranks share, or convert the "
                    "graph to .hbg first"_msg,
                    cluster.rank(), printable(path)));
  }
  LoadOptions stored;
  stored.weighted = options.weighted;
  stored.lengths = options.lengths;
  Context silent = context;
  silent.on_notice = nullptr;
  const auto graph = std::make_shared<GraphData>(load_graph({path}, stored, silent).data());
  graph->zones = unwritten.zones;
  graph->provenance.ids = unwritten.ids;
  cluster.gather(0);
  return Graph(graph);
}

}  // namespace hyperball
