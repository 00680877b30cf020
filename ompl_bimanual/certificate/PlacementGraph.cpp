#include "ompl_bimanual/certificate/PlacementGraph.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/connected_components.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

#include "ompl_bimanual/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                                    boost::property<boost::edge_weight_t, double>>;

/// Roughly the joint travel of a regrasp with both arms.
constexpr double kRegraspTravel = 8;

}  // namespace

std::vector<std::vector<int>> groupsOf(const CertificateData& data) {
  const std::vector<Component>& components = data.graspable.components;
  if (components.empty()) return {};
  Graph graph(components.size());
  for (const StoredTransfer& transfer : data.transfers)
    boost::add_edge(transfer.components[0], transfer.components[1], graph);
  std::vector<int> labels(components.size());
  std::vector<boost::default_color_type> colors(components.size());
  std::vector<std::vector<int>> groups(
      boost::connected_components(graph, labels.data(), boost::color_map(colors.data())));
  for (int index = 0; index < std::ssize(components); ++index)
    if (!components[index].isSpeck) groups[labels[index]].push_back(index);
  std::erase(groups, std::vector<int>());
  std::ranges::stable_sort(groups, std::greater{}, [&](const std::vector<int>& group) {
    std::size_t cells = 0;
    for (const int index : group) cells += components[index].cells.size();
    return cells;
  });
  return groups;
}

std::optional<std::vector<Crossing>> routeBetween(const CellModel& cell, const CertificateData& data, const Port& from,
                                                  const Port& to, const std::vector<bool>& usable) {
  // To weigh the sliding, each node is split into the ends of its transfers: 2t and 2t + 1 are those of transfer t.
  std::vector<Port> ports;
  Graph graph(2 * data.transfers.size() + 2);
  for (std::size_t t = 0; t < data.transfers.size(); ++t) {
    const StoredTransfer& transfer = data.transfers[t];
    ports.push_back({transfer.components[0], transfer.motion.front().object});
    ports.push_back({transfer.components[1], transfer.motion.back().object});
    if (usable[t]) boost::add_edge(2 * t, 2 * t + 1, kRegraspTravel + jointTravel(transfer.motion), graph);
  }
  const std::size_t source = ports.size();
  const std::size_t sink = source + 1;
  ports.insert(ports.end(), {from, to});
  for (std::size_t i = 0; i < ports.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (ports[i].component == ports[j].component) {
        const double effort = effortBetween(cell, ports[i].pose, ports[j].pose);
        boost::add_edge(i, j, 3 * effort + kRegraspTravel * std::sqrt(effort / 2), graph);
      }

  std::vector<std::size_t> next(ports.size());
  boost::dijkstra_shortest_paths_no_color_map(graph, sink, boost::predecessor_map(next.data()));
  if (next[source] == source) return std::nullopt;
  std::vector<Crossing> route;
  for (std::size_t port = source; port != sink; port = next[port])
    if (ports[port].component != ports[next[port]].component)
      route.push_back({static_cast<int>(port / 2), port % 2 == 1});
  return route;
}

}  // namespace ompl::bimanual::detail
