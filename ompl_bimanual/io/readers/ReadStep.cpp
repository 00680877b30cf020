// ompl_bimanual_read_step ERROR FILE: triangles within ERROR metres of the surfaces, if that can be had.
// It is the only code that uses OpenCASCADE. Its lengths are millimetres.

#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <StepData_StepModel.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <set>

#include <span>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/readers/Serve.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kMillimetre = 1e-3;

struct StepSurface : Tessellation {
  std::string fault;  ///< With its remedy. Empty if all of the file's surfaces are here.
};

/// OpenCASCADE goes on without an entity that it cannot read or build, which would leave a part out.
void requireNoFailure(const Interface_Check& check, const Handle(Standard_Transient) & entity,
                      const StepData_StepModel& model) {
  if (!check.HasFailed()) return;
  const int label = entity.IsNull() ? 0 : model.IdentLabel(entity);
  reject("{} cannot be read ({}); export the file again", label > 0 ? fmt::format("entity #{}", label) : "a part",
         check.CFail(1));
}

/// Colours, dates and the like are often malformed, and do not matter.
bool bearsOnShape(const Standard_Transient& entity) {
  const std::string_view type = entity.DynamicType()->Name();
  if (type == "StepShape_ShapeRepresentation") return false;  // which may list annotations
  return type.starts_with("StepGeom_") || type.starts_with("StepShape_") ||
         type.find("Transformation") != std::string::npos;
}

void requireWhole(const Handle(XSControl_WorkSession) & session) {
  const auto model = Handle(StepData_StepModel)::DownCast(session->Model());
  for (int i = 1; i <= model->NbEntities(); ++i)
    if (bearsOnShape(*model->Value(i))) requireNoFailure(*model->Check(i, true), model->Value(i), *model);
  const Interface_CheckIterator checks = session->TransferReader()->TransientProcess()->CheckList(true);
  for (checks.Start(); checks.More(); checks.Next())
    requireNoFailure(*checks.Value(), checks.Value()->Entity(), *model);
  requireNoFailure(*model->GlobalCheck(), {}, *model);
}

/// Every part where its assemblies put it, those in other files too.
TopoDS_Shape readAssembly(const std::string& file) {
  STEPCAFControl_Reader reader;
  reader.SetColorMode(false);
  reader.SetNameMode(false);
  reader.SetLayerMode(false);
  reader.SetPropsMode(false);
  reader.SetGDTMode(false);
  reader.SetMatMode(false);
  reader.SetViewMode(false);
  if (reader.ReadFile(file.c_str()) != IFSelect_RetDone)
    reject("this is not a whole STEP file (ISO 10303-21); copy or export it again");
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  if (!reader.Transfer(document)) reject("it has no shape that can be read; export solids or surfaces");
  requireWhole(reader.Reader().WS());
  for (const Handle(STEPCAFControl_ExternFile) & part : reader.ExternFiles()) {
    if (part->GetLoadStatus() != IFSelect_RetDone || !part->GetTransferStatus())
      reject("its part '{}' is missing or cannot be read; put it beside the assembly, or export all as one file",
             part->GetName()->ToCString());
    requireWhole(part->GetWS());
  }
  TDF_LabelSequence roots;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  const BRep_Builder builder;
  TopoDS_Compound all;
  builder.MakeCompound(all);
  for (const TDF_Label& root : roots) builder.Add(all, XCAFDoc_ShapeTool::GetShape(root));
  return all;
}

/// The farthest that the middle of a triangle, or of one of its edges, is from the face's surface. Where it is within
/// `enough`, a bound is taken for the distance.
double errorOf(const TopoDS_Face& face, const Poly_Triangulation& mesh, const gp_Trsf& placed, double enough) {
  ShapeAnalysis_Surface surface(BRep_Tool::Surface(face));
  double error = 0;
  for (int i = 1; i <= mesh.NbTriangles(); ++i) {
    for (const gp_XYZ& weights : {gp_XYZ(1, 1, 1) / 3, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}) {
      gp_XYZ middle;
      gp_XY place;
      for (int k = 1; k <= 3; ++k) {
        middle += weights.Coord(k) * mesh.Node(mesh.Triangle(i)(k)).XYZ();
        place += weights.Coord(k) * mesh.UVNode(mesh.Triangle(i)(k)).XY();
      }
      const gp_Pnt point = gp_Pnt(middle).Transformed(placed);
      double distance = point.Distance(surface.Value(place.X(), place.Y()));
      if (distance > std::max(enough, error))
        distance = std::min(distance,
                            point.Distance(surface.Value(surface.NextValueOfUV(place, point, enough / 100, enough))));
      error = std::max(error, distance);
    }
  }
  return error;
}

/// So narrow that its neighbours' triangles cover it within `width`.
bool isSliver(const TopoDS_Face& face, double width) {
  GProp_GProps area;
  GProp_GProps border;
  BRepGProp::SurfaceProperties(face, area);
  BRepGProp::LinearProperties(face, border);
  return 4 * std::abs(area.Mass()) < width * border.Mass();
}

/// Stops early once it is past the most triangles.
StepSurface tessellate(const TopoDS_Shape& shape, double deflection, double wantedError) {
  constexpr double kWidestTurn = 0.8;  // radians between neighbouring triangles, on features too small to matter
  BRepTools::Clean(shape);
  const BRepMesh_IncrementalMesh mesher(shape, deflection / kMillimetre, false, kWidestTurn, false);
  StepSurface surface;
  std::set<const Poly_Triangulation*> measured;  // an assembly's like parts share theirs
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    if (surface.corners.size() > 3 * kMostTriangles) break;
    const TopoDS_Face& face = TopoDS::Face(faces.Current());
    TopLoc_Location location;
    const Handle(Poly_Triangulation) & mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull()) {
      if (!isSliver(face, wantedError / kMillimetre))
        surface.fault = "one of its faces cannot be cut into triangles; mend the model, or export it as STL";
      continue;
    }
    const gp_Trsf placed = location.Transformation();
    if (measured.insert(mesh.get()).second && mesh->HasUVNodes())
      surface.error = std::max(surface.error, kMillimetre * errorOf(face, *mesh, placed, wantedError / kMillimetre));
    const bool isFlipped = (face.Orientation() == TopAbs_REVERSED) != placed.IsNegative();
    for (int i = 1; i <= mesh->NbTriangles(); ++i) {
      for (const int k : {1, isFlipped ? 3 : 2, isFlipped ? 2 : 3}) {
        const gp_XYZ corner = kMillimetre * mesh->Node(mesh->Triangle(i)(k)).Transformed(placed).XYZ();
        surface.corners.push_back({corner.X(), corner.Y(), corner.Z()});
      }
    }
  }
  return surface;
}

/// The deflection that OpenCASCADE is asked for is no bound, so it is made finer while the measured error is too large.
StepSurface bestSurfaceOf(const TopoDS_Shape& shape, double wantedError) {
  const auto fits = [&](const StepSurface& surface) { return surface.corners.size() <= 3 * kMostTriangles; };
  double deflection = 0.8 * wantedError;
  StepSurface best = tessellate(shape, deflection, wantedError);
  for (int tries = 0; tries < 2 && fits(best) && (best.error > wantedError || !best.fault.empty()); ++tries) {
    StepSurface finer = tessellate(shape, deflection /= 2.5, wantedError);
    if (!fits(finer)) break;
    // An error that hardly shrinks is the model's own: an edge that lies off its face.
    if (best.fault.empty() && (!finer.fault.empty() || finer.error > 0.8 * best.error)) break;
    best = std::move(finer);
  }
  for (int tries = 0; tries < 2 && !fits(best); ++tries) best = tessellate(shape, deflection *= 5, wantedError);
  if (!fits(best)) reject("it needs more than the limit of {} triangles; leave out its small parts", kMostTriangles);
  if (!best.fault.empty()) throw InputError(best.fault);
  return best;
}

Tessellation readStepFile(const std::filesystem::path& file, double wantedError) try {
  // With a relative path, the files that it names are not found.
  StepSurface surface = bestSurfaceOf(readAssembly(std::filesystem::absolute(file)), wantedError);
  return {std::move(surface.corners), surface.error};
} catch (const InputError& error) {
  reject("{}: {}", file.string(), error.what());
} catch (const Standard_Failure& failure) {
  reject("{}: OpenCASCADE fails on it ({}); export it again", file.string(), failure.GetMessageString());
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual::detail;
  const std::span arguments(words, count);
  return count == 3 && serve(kStepLimits, [&] { return readStepFile(arguments[2], std::stod(arguments[1])); }) ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
