#include "ompl_bimanual/planning/query/LazySearch.h"

#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

using Stage = Edge::Stage;

/// A graph of named edges from vertex 0 to vertex 1, which notes each that is built.
class Toy {
 public:
  explicit Toy(int vertices) {
    for (int vertex = 0; vertex < vertices; ++vertex) graph_.addVertex();
  }

  struct Spec {
    char name;
    int from;
    int to;
    double seconds;
    bool works = true;
    Stage stage = Stage::Proposed;
    std::vector<Spec> reveals{};
    double risk = 0;
  };
  void add(const Spec& spec) {
    graph_.add(spec.from, spec.to, spec.seconds, spec.stage, std::make_unique<NamedEdge>(*this, spec));
    names_ += spec.name;
  }

  /// The names along the way that is found, or "none".
  std::string search(int guesses = 100, int failures = 100, const StopCondition& stop = never) {
    graph_.aimAt(1);
    const auto way = LazySearch(graph_, {guesses, false, stop}, Random(1)).findWay(0, failures);
    std::string names = way ? "" : "none";
    for (const int arc : way.value_or(Way())) names += names_[arc / 2];
    return names;
  }

  std::string built;

 private:
  class NamedEdge final : public Edge {
   public:
    NamedEdge(Toy& toy, Spec spec) : toy_(toy), spec_(std::move(spec)) {}

    void build(Random& /*random*/) override {
      toy_.built += spec_.name;
      if (spec_.works) motions.emplace_back();
    }
    void followUp() override {
      for (const Spec& each : spec_.reveals) toy_.add(each);
    }
    double risk() const override { return spec_.risk; }

   private:
    Toy& toy_;
    Spec spec_;
  };

  QueryGraph graph_;
  std::string names_;
};

}  // namespace

TEST_CASE("the lazy search builds only edges of ways that look quickest, and each once", "[query]") {
  //      a     b, which fails
  //   0 --- 2 --- 1
  //   |     | c   |
  //   |     3 --- ' d
  //   '---- e ----'
  Toy toy(4);
  for (const Toy::Spec& spec :
       std::vector<Toy::Spec>{{'a', 0, 2, 1}, {'b', 2, 1, 1, false}, {'c', 3, 2, 1}, {'d', 3, 1, 1}, {'e', 0, 1, 9}})
    toy.add(spec);
  SECTION("to the end") {
    CHECK(toy.search() == "acd");
    CHECK(toy.built == "abcd");
  }
  SECTION("until too many ways have failed") { CHECK(toy.search(0, 1) == "none"); }
  SECTION("until it is stopped") {
    CHECK(toy.search(0, 100, [&] { return !toy.built.empty(); }) == "none");
    CHECK(toy.built == "ab");
  }
}

TEST_CASE("the lazy search builds the riskiest guess first, an expansion last, and no more than it may", "[query]") {
  //      g     h        x: an expansion, which adds the guesses g and h
  //   0 ... 2 ... 1     p and q: what those two come to
  //   '---- r ----'     r: a slow way that is known
  Toy toy(3);
  const Toy::Spec first{'g', 0, 2, 1, true, Stage::Guess, {{'p', 0, 2, 2}}, 1};
  const Toy::Spec second{'h', 2, 1, 1, true, Stage::Guess, {{'q', 2, 1, 2}}, 2};
  toy.add({'x', 0, 1, 3, true, Stage::Expansion, {first, second}});
  const auto [known, guesses, way, built] = GENERATE(table<double, int, std::string, std::string>(
      {{9, 3, "pq", "xhgpq"}, {9, 2, "r", "xhr"}, {9, 0, "r", "r"}, {2, 3, "r", "r"}}));
  toy.add({'r', 0, 1, known});
  CHECK(toy.search(guesses) == way);
  CHECK(toy.built == built);
}

TEST_CASE("the lazy search finds the quickest way of those that work, in random graphs", "[query]") {
  constexpr int kVertices = 9;
  Random random(GENERATE(range(1U, 30U)));
  Toy toy(kVertices);
  Eigen::MatrixXd least = Eigen::MatrixXd::Constant(kVertices, kVertices, INFINITY);
  std::map<char, double> seconds;
  for (char name = 'A'; name <= 'X'; ++name) {
    const auto from = static_cast<int>(random.below(kVertices));
    const auto to = static_cast<int>((from + 1 + random.below(kVertices - 1)) % kVertices);
    const bool works = random.below(3) > 0;
    toy.add({name, from, to, seconds[name] = random.uniform(1, 5), works});
    if (works) least(from, to) = least(to, from) = std::min(least(from, to), seconds[name]);
  }
  // Floyd and Warshall's algorithm.
  for (int via = 0; via < kVertices; ++via)
    least = least.cwiseMin(least.col(via).replicate(1, kVertices) + least.row(via).replicate(kVertices, 1)).eval();

  const std::string way = toy.search();
  REQUIRE((way == "none") == std::isinf(least(0, 1)));
  double total = 0;
  for (const char name : way) total += seconds[name];
  if (way != "none") CHECK(total == Approx(least(0, 1)));
}

}  // namespace ompl::bimanual::test
