// 3MF: the core specification, and the production extension's objects in other parts of the package.

#include <minizip/unzip.h>
#include <tinyxml2.h>

#include <charconv>
#include <map>

#include <sstream>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/files/Xml.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"

namespace ompl::bimanual::detail {
namespace {

using tinyxml2::XMLElement;

/// The XML parts of a zip archive, each unpacked once.
class XmlPackage {
 public:
  explicit XmlPackage(const std::filesystem::path& file) : archive_(unzOpen64(file.c_str()), &unzClose) {
    if (!archive_) reject("this is not a whole zip archive, as a 3MF file is; copy or export it again");
  }

  XMLElement& rootOf(const std::string& part) {
    const std::string name = part.substr(part.starts_with('/') ? 1 : 0);
    const auto [entry, isNew] = parts_.try_emplace(name);
    tinyxml2::XMLDocument& xml = entry->second;
    if (isNew) xml.Parse(decodeText(unpack(name), name).c_str());
    if (xml.Error() || xml.RootElement() == nullptr || xml.RootElement()->NextSiblingElement() != nullptr)
      reject("{}:{}: this is not well-formed XML; export the file again", name, xml.ErrorLineNum());
    return *xml.RootElement();
  }

 private:
  std::string unpack(const std::string& name) {
    unz_file_info64 entry{};
    const auto findEntry = [&] {
      std::array<char, 1024> own{};
      for (int status = unzGoToFirstFile(archive_.get()); status == UNZ_OK; status = unzGoToNextFile(archive_.get()))
        if (unzGetCurrentFileInfo64(archive_.get(), &entry, own.data(), own.size() - 1, nullptr, 0, nullptr, 0) ==
                UNZ_OK &&
            strcasecmp(own.data(), name.c_str()) == 0)
          return true;
      return false;
    };
    if (!findEntry()) reject("it lacks the part '{}'; export it again", name);
    if (entry.uncompressed_size > bytesLeft_)
      reject("it unpacks to more than the limit of {} MiB; simplify the mesh", kMeshLimitMiB);
    bytesLeft_ -= entry.uncompressed_size;
    std::string bytes(entry.uncompressed_size, '\0');
    if (unzOpenCurrentFile(archive_.get()) != UNZ_OK ||
        unzReadCurrentFile(archive_.get(), bytes.data(), static_cast<unsigned>(bytes.size())) != std::ssize(bytes) ||
        unzCloseCurrentFile(archive_.get()) != UNZ_OK)
      reject("its part '{}' is damaged; copy or export it again", name);
    return bytes;
  }

  std::unique_ptr<void, decltype(&unzClose)> archive_;
  std::map<std::string, tinyxml2::XMLDocument> parts_;
  std::size_t bytesLeft_ = kMeshLimitMiB << 20U;
};

/// An extension's names have a prefix of the writer's choice.
std::string_view withoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

std::string extensionAttributeOf(const XMLElement& element, std::string_view name) {
  for (const auto* attribute = element.FirstAttribute(); attribute != nullptr; attribute = attribute->Next())
    if (withoutPrefix(attribute->Name()) == name) return attribute->Value();
  return {};
}

/// The children of the child with this name.
std::vector<XMLElement*> listIn(XMLElement& parent, const char* list, const char* item = nullptr) {
  XMLElement* element = parent.FirstChildElement(list);
  return element != nullptr ? childrenOf(*element, item) : std::vector<XMLElement*>();
}

class ThreeMfReader {
 public:
  explicit ThreeMfReader(const std::filesystem::path& file) : package_(file) {}

  std::vector<Triangle> read() {
    std::vector<XMLElement*> roots = childrenOf(package_.rootOf("_rels/.rels"));
    std::erase_if(roots, [](const XMLElement* root) { return !attributeOf(root, "Type").ends_with("/3dmodel"); });
    if (roots.size() != 1) reject("its _rels/.rels names {} models, and not one; export it again", roots.size());
    const Model& model = modelOf(attributeOf(roots.front(), "Target"));
    for (const XMLElement* item : listIn(model.root, "build", "item"))
      addObject(model, *item, Eigen::Affine3d::Identity(), 0);
    return std::move(triangles_);
  }

 private:
  struct Model {
    std::string part;
    XMLElement& root;
    double unit;  ///< In metres.
    std::map<std::string, XMLElement*> objects{};

    std::string at(const XMLElement& element) const { return fmt::format("{}:{}", part, element.GetLineNum()); }
  };

  /// The production extension is read, and that for materials has no bearing on the shape.
  static void requireKnownExtensions(const std::string& part, const XMLElement& root) {
    std::istringstream prefixes(attributeOf(&root, "requiredextensions"));
    for (std::string prefix; prefixes >> prefix;)
      if (const std::string name = attributeOf(&root, ("xmlns:" + prefix).c_str());
          !name.ends_with("/production/2015/06") && !name.ends_with("/material/2015/02"))
        reject(
            "{}:{}: its `requiredextensions` has '{}' ({}), without which its shape is not known; export it as a plain "
            "mesh",
            part, root.GetLineNum(), prefix, name);
  }

  const Model& modelOf(const std::string& part) {
    static const std::map<std::string, double> kUnits{{"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 1e-2},
                                                      {"inch", 0.0254}, {"foot", 0.3048},     {"meter", 1}};
    if (const auto known = models_.find(part); known != models_.end()) return known->second;
    XMLElement& root = package_.rootOf(part);
    requireKnownExtensions(part, root);
    const std::string unit = root.Attribute("unit") != nullptr ? root.Attribute("unit") : "millimeter";
    if (!kUnits.contains(unit)) reject("{}: the unit '{}' is unknown; {}", part, unit, suggest(unit, keysOf(kUnits)));
    Model& model = models_.emplace(part, Model{part, root, kUnits.at(unit)}).first->second;
    for (XMLElement* object : listIn(root, "resources", "object"))
      if (!model.objects.emplace(attributeOf(object, "id"), object).second)
        reject("{}: a second object has the id '{}'; export the file again", model.at(*object),
               attributeOf(object, "id"));
    return model;
  }

  template <typename Number, std::size_t Count>
  static std::array<Number, Count> numbersIn(const Model& model, const XMLElement& element, const char* name) {
    const std::string text = attributeOf(&element, name);
    std::array<Number, Count> numbers{};
    std::size_t at = 0;
    bool isSound = true;
    for (Number& number : numbers) {
      at = std::min(text.find_first_not_of(" \t\r\n+", at), text.size());
      const auto [end, error] = std::from_chars(&text[at], &text[text.size()], number);
      isSound = isSound && error == std::errc();
      at = end - text.data();
    }
    if (!isSound || text.find_first_not_of(" \t\r\n", at) != std::string::npos)
      reject("{}: {}=\"{}\" is not {} number(s); write plain decimals", model.at(element), name, text.substr(0, 200),
             Count);
    return numbers;
  }

  /// `reference` is a build's item or an object's component, and `outer` works in metres.
  void addObject(const Model& model, const XMLElement& reference, Eigen::Affine3d outer, int depth) {
    constexpr int kDeepest = 64;
    if (depth > kDeepest || ++instances_ > kMostTriangles)
      reject("{}: its components contain themselves, or are too many; export one mesh", model.at(reference));
    if (reference.Attribute("transform") != nullptr) {
      Eigen::Affine3d own = Eigen::Affine3d::Identity();
      own.affine() = Eigen::Matrix<double, 3, 4>(numbersIn<double, 12>(model, reference, "transform").data());
      own.translation() *= model.unit;
      outer = outer * own;
    }
    const std::string part = extensionAttributeOf(reference, "path");
    const Model& owner = part.empty() ? model : modelOf(part);
    const auto found = owner.objects.find(attributeOf(&reference, "objectid"));
    if (found == owner.objects.end())
      reject("{}: there is no object '{}'; export the file again", model.at(reference),
             attributeOf(&reference, "objectid"));
    XMLElement& object = *found->second;
    requireOnlyTriangles(owner, object);
    if (XMLElement* mesh = object.FirstChildElement("mesh")) addMesh(owner, *mesh, outer);
    for (const XMLElement* component : listIn(object, "components", "component"))
      addObject(owner, *component, outer, depth + 1);
  }

  /// Extensions that add to an object's shape must not be passed over.
  static void requireOnlyTriangles(const Model& model, XMLElement& object) {
    std::vector<XMLElement*> parts = childrenOf(object);
    std::ranges::copy(listIn(object, "mesh"), std::back_inserter(parts));
    for (const XMLElement* part : parts)
      if (const std::string_view name = withoutPrefix(part->Name()); name == "beamlattice" || name == "booleanshape" ||
                                                                     name == "displacementmesh" || name == "levelset" ||
                                                                     name == "mirrormesh")
        reject("{}: a <{}> is not read; export the object as a plain mesh", model.at(*part), name);
    if (extensionAttributeOf(object, "meshresolution") == "lowres")
      reject("{}: this mesh is only a rough preview of slices; export the full mesh", model.at(object));
  }

  void addMesh(const Model& model, XMLElement& mesh, const Eigen::Affine3d& placed) {
    const Mesh& own = meshOf(model, mesh);
    if (triangles_.size() + own.triangles.size() > kMostTriangles)
      reject("more than the limit of {} triangles; simplify the mesh", kMostTriangles);
    const bool mirrors = placed.linear().determinant() < 0;
    for (const auto& triangle : own.triangles) {
      const auto [a, b, c] = cornersOf(own, triangle);
      triangles_.push_back({placed * a, placed * (mirrors ? c : b), placed * (mirrors ? b : c)});
    }
  }

  const Mesh& meshOf(const Model& model, XMLElement& element) {
    const auto [entry, isNew] = meshes_.try_emplace(&element);
    Mesh& mesh = entry->second;
    if (!isNew) return mesh;
    for (const XMLElement* vertex : listIn(element, "vertices", "vertex")) {
      const auto along = [&](const char* axis) { return model.unit * numbersIn<double, 1>(model, *vertex, axis)[0]; };
      mesh.vertices.emplace_back(along("x"), along("y"), along("z"));
    }
    for (const XMLElement* triangle : listIn(element, "triangles", "triangle")) {
      const auto corner = [&](const char* name) {
        const int index = numbersIn<int, 1>(model, *triangle, name)[0];
        if (index < 0 || index >= std::ssize(mesh.vertices))
          reject("{}: vertex {} is not among the {}; export the mesh again", model.at(*triangle), index,
                 mesh.vertices.size());
        return index;
      };
      mesh.triangles.push_back({corner("v1"), corner("v2"), corner("v3")});
    }
    return mesh;
  }

  XmlPackage package_;
  std::map<std::string, Model> models_;
  std::map<const XMLElement*, Mesh> meshes_;
  std::size_t instances_ = 0;
  std::vector<Triangle> triangles_;
};

}  // namespace

std::vector<Triangle> read3mf(const std::filesystem::path& file) {
  try {
    return ThreeMfReader(file).read();
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace ompl::bimanual::detail
