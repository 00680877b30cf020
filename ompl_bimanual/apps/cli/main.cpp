#include <CLI/CLI.hpp>
#include <csignal>
#include <span>

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/apps/cli/JobCommand.h"
#include "ompl_bimanual/apps/cli/WarningLog.h"

namespace ompl::bimanual::cli {
namespace {

class Program {
 public:
  Program() {
    app_.set_version_flag("--version", BIMANUAL_VERSION);
    app_.require_subcommand(1);
    app_.footer("Exit codes: 0 done, 1 `check` found a fault, 2 bad input, 3 no plan exists, 4 undecided.");
    addInit();
    add("placements", "List the placement classes, and where each can be grasped",
        [this] { return runPlacements(common_); });
    addCertify();
    addPlan();
    addJob();
    addLayout();
    addRetime();
    addExport();
    addCheck();
    addView();
    addBench();
    refuseEmptyValues();
  }

  int run(int count, char** words) {
    // Known before parsing, so that a mistake in the arguments is reported as JSON too.
    const std::span arguments(words, count);
    const bool json = std::ranges::find(arguments, std::string_view("--json")) != arguments.end();
    const auto refuse = [&](const std::string& error) {
      fmt::print(stderr, "bimanual: {}\n", error);
      return Report{kBadInput, {{"error", error}}, ""};
    };
    Report report;
    try {
      app_.parse(count, words);
      if (collision_ == "exact") common_.cell.collision = CellOptions::Collision::Exact;
      if (kinematics_ == "differential") common_.cell.kinematics = CellOptions::Kinematics::Differential;
      if (holds_ == "pairs") common_.cell.holds = CellOptions::Holds::Pairs;
      init_.work.progress = common_.work.progress = [](const std::string& line) { fmt::print(stderr, "{}\n", line); };
      report = command_();
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      report = refuse(fmt::format("{}; see --help", error.what()));
    } catch (const InputError& error) {
      report = refuse(error.what());
    } catch (const std::bad_alloc&) {
      report = refuse(kOutOfMemory);
    }
    if (!report.json.is_null()) report.json["warnings"] = WarningLog::instance().texts();
    try {
      printAnswer(json && !report.json.is_null() ? detail::toText(report.json) + "\n" : report.summary);
    } catch (const InputError& error) {
      return refuse(error.what()).exitCode;
    }
    return report.exitCode;
  }

 private:
  /// An empty word is most often a variable that was not set, and would pass for an option that was left out.
  void refuseEmptyValues() {
    for (CLI::App* parser : app_.get_subcommands({}))
      for (CLI::Option* option : parser->get_options())
        if (option->get_expected_min() > 0 && !option->check_lname("prefixes"))
          option->check([](const std::string& value) {
            return value.empty() ? "it is empty; give a value, or leave the option out" : "";
          });
  }

  CLI::App& add(const std::string& name, const std::string& description, const std::function<Report()>& command) {
    CLI::App& parser = *app_.add_subcommand(name, description);
    parser.callback([this, command] { command_ = command; });
    parser.add_option("SCENE", common_.scene, "The scene file")->required();
    const auto shared = [](CLI::Option* option) { option->group("Common options"); };
    shared(
        parser.add_option("--seed", common_.work.seed, "The same seed gives the same result")->capture_default_str());
    shared(parser.add_option("--threads", common_.work.threads, "Default: all cores"));
    shared(parser.add_option("--time-limit", common_.work.timeLimit, "Seconds")->capture_default_str());
    shared(parser.add_flag("--json")->description("Print one JSON object"));
    shared(parser.add_option("--collision", collision_, "`exact` is FCL alone, the paper's way")
               ->check(CLI::IsMember({"fast", "exact"})));
    shared(parser.add_option("--kinematics", kinematics_, "`differential` is the paper's way")
               ->check(CLI::IsMember({"auto", "differential"})));
    shared(
        parser.add_option("--holds", holds_, "`pairs` is the paper's way")->check(CLI::IsMember({"per-arm", "pairs"})));
    return parser;
  }

  void addObstacles(CLI::App& parser) {
    parser.add_option(
        "--obstacles", common_.obstacles,
        "A YAML file of obstacles, supports and nests that the certificate need not know, or a MoveIt .scene");
  }

  void addInit() {
    CLI::App& parser = *app_.add_subcommand("init", "Write a scene with two of your arms and your object");
    parser.callback([this] { command_ = [this] { return runInit(init_); }; });
    parser.add_option("--urdf", init_.urdf, "One arm or a robot with two, as URDF or xacro")->required();
    parser.add_option("--gripper", init_.gripper,
                      "robotiq_2f_85, franka_hand, yumi or a URDF. Default: what is below the flange");
    parser
        .add_option("--gripper-joint", init_.gripperJoints,
                    "The joint that drives the fingers; repeat it for a robot with two arms. Default: guessed")
        ->allow_extra_args(false);
    parser.add_option("--cups", init_.cups, "A soft link of a suction tool; repeat it")->allow_extra_args(false);
    parser.add_option("--flange", init_.flange, "The arm's last link. Default: guessed");
    parser.add_option("--mesh", init_.mesh, "The object")->required();
    parser.add_option("--mass", init_.mass, "Kilograms")->required();
    parser.add_option("--scale", init_.scale, "Default: 1, or 0.001 for a mesh that must be in millimetres");
    parser.add_option("--packages", init_.packages, "Folders that hold what package://NAME names");
    parser.add_option("--xacro-arg", init_.xacroArguments, "NAME:=VALUE; repeat it")->allow_extra_args(false);
    parser.add_option("--moveit", init_.moveit, "A MoveIt config package. Default: one nearby for this robot");
    parser.add_option("--force", init_.force,
                      "Newtons from one finger, or of a vacuum's pull. Default: the preset's, or guessed");
    parser.add_option("--friction", init_.friction, "Of the pads. Default: the preset's, or guessed");
    parser.add_option("--threads", init_.work.threads, "Default: all cores");
    parser.add_option("--time-limit", init_.work.timeLimit, "Seconds")->capture_default_str();
    parser.add_option("-o,--output", init_.output, "The scene to write")->required();
    parser.add_flag("--json")->description("Print one JSON object");
  }

  void addCertify() {
    CLI::App& parser = add("certify", "Compute the certificate of an object in a cell",
                           [this] { return runCertify(common_, certify_); });
    parser.add_option("-o,--output", certify_.output, "The certificate to write")->required();
    parser.add_flag("--resume", certify_.resume,
                    "Go on from the certificate in that file, if it is incomplete or of format 1");
  }

  void addPlan() {
    CLI::App& parser = add("plan", "Move the object from one pose to another",
                           [this] { return plan_.batch.empty() ? runPlan(common_, plan_) : runBatch(common_, plan_); });
    CLI::Option* from =
        parser.add_option("--from", plan_.from, "A name from `placements` or `nests`, or x,y,z,roll,pitch,yaw");
    parser.add_option("--from-held", plan_.fromHeld, "Go on from a plan that ends held")->excludes(from);
    CLI::Option* to = parser.add_option("--to", plan_.to, "The same for the goal, or a name from `regions`");
    parser.add_option("--via", plan_.via, "A placement at which to let go on the way; repeat it")
        ->allow_extra_args(false);
    parser.add_option("--to-held", plan_.toHeld, "End with the object held at this pose")->excludes(to);
    parser.add_option("--to-class", plan_.toClass, "Anywhere in a class: its number, or a placement in it")
        ->excludes(to);
    addObstacles(parser);
    parser.add_option("--from-joints", plan_.fromJoints, "Both arms' joint values, with commas; default: home");
    parser.add_option("--to-joints", plan_.toJoints, "The same for the end");
    parser.add_flag("--snap", plan_.snap, "Each pose means the nearest stable placement within 20 mm and 0.1 rad");
    parser.add_option("--certificate", plan_.certificate, "Without it, one is computed if needed");
    parser.add_option("--effort", plan_.effort, "Work spent on a shorter motion; 0 returns the first plan")
        ->capture_default_str();
    parser.add_option("--route", plan_.route, "`certified` takes only the certificate's own motions")
        ->check(CLI::IsMember({"improved", "certified"}));
    parser.add_option("-o,--output", plan_.output, "The plan to write");
    parser.add_option("--batch", plan_.batch, "A file with one query on each line, as JSON; - is standard input")
        ->excludes("--from", "--from-held", "--to", "--to-held", "--to-class", "--output");
  }

  void addJob() {
    CLI::App& parser = add("job", "Plan many moves, one after the other", [this] { return runJob(common_, job_); });
    parser.add_option("JOB", job_.job, "The job file")->required();
    addObstacles(parser);
    parser.add_option("--certificate", job_.certificate, "It serves all the moves");
    parser.add_option("--effort", job_.effort, "Work spent on shorter motions")->capture_default_str();
    parser.add_option("-o,--output", job_.output, "The folder to write the plans to")->required();
  }

  void addLayout() {
    CLI::App& parser = add("layout", "Search the bases and `home` for a job's shortest time",
                           [this] { return runLayout(common_, layout_); });
    parser.add_option("JOB", layout_.job, "The job file")->required();
    parser.add_option("--within", layout_.within, "Metres by which each base may move")->required();
    parser.add_option("--effort", layout_.effort, "At which the best layouts are compared")->capture_default_str();
    parser.add_option("--map", layout_.map, "A web page to write, which maps the time over the floor");
    parser.add_option("-o,--output", layout_.output, "The scene to write")->required();
  }

  void addRetime() {
    CLI::App& parser =
        add("retime", "Give a plan's path the speeds of this scene", [this] { return runRetime(common_, retime_); });
    parser.add_option("PLAN", retime_.plan, "The plan")->required();
    addObstacles(parser);
    parser.add_option("-o,--output", retime_.output, "The plan to write")->required();
  }

  void addExport() {
    CLI::App& parser =
        add("export", "Check a plan, and sample it for a controller", [this] { return runExport(common_, export_); });
    parser.add_option("PLAN", export_.plan, "The plan, or the folder of a job")->required();
    parser.add_option("--format", export_.format, "Default: csv for a .csv file, and ros2 for any other")
        ->check(CLI::IsMember({"csv", "ros2"}));
    addObstacles(parser);
    parser.add_option("--rate", export_.ros2.rate, "Samples a second")->capture_default_str();
    parser.add_flag("--per-arm", export_.ros2.perArm, "ROS 2: a trajectory for each arm's controller");
    parser.add_flag("--shared-controller", export_.ros2.sharedController,
                    "ROS 2: a trajectory of their own for the joints that both arms share");
    parser.add_flag("--parallel-gripper", export_.ros2.parallelGripper,
                    "ROS 2: ParallelGripperCommand in place of GripperCommand");
    parser.add_option("--prefixes", export_.prefixes, "ROS 2: what leads each arm's joint names")->expected(2);
    parser.add_option("--rename", export_.renamed, "ROS 2: OLD=NEW for one joint; repeat it")->allow_extra_args(false);
    parser.add_option("-o,--output", export_.output, "The file to write")->required();
  }

  void addCheck() {
    CLI::App& parser = add("check", "Verify a plan or a certificate on the exact geometry",
                           [this] { return runCheck(common_, check_); });
    parser.add_option("FILE", check_.file, "The plan, the certificate or the job's folder")->required();
    addObstacles(parser);
    parser.add_option("--from", check_.from, "Where a plan must start");
    parser.add_option("--to", check_.to, "Where a plan must end");
    parser.add_option("--via", check_.via, "Where it must let go on the way; repeat it")->allow_extra_args(false);
  }

  void addView() {
    CLI::App& parser = add("view", "Write a web page that shows the cell, a plan and a certificate",
                           [this] { return runView(common_, view_); });
    parser.add_option("FILE", view_.files, "A plan or the folder of a job, a certificate, or both");
    addObstacles(parser);
    parser.add_option("-o,--output", view_.output, "The page to write")->required();
  }

  void addBench() {
    CLI::App& parser =
        add("bench", "Run OMPL Benchmark, and write its log", [this] { return runBench(common_, bench_); });
    parser.add_option("-o,--output", bench_.output, "The log to write; further suites get logs beside it")->required();
    parser.add_option("--suite", bench_.suite, "Default: all three")
        ->check(CLI::IsMember({"closed-chain", "in-placement", "whole"}));
    parser.add_option("--planner", bench_.planners, "TYPE, or TYPE.PARAMETER=VALUE; repeat it. Default: all")
        ->allow_extra_args(false);
    parser.add_option("--config", bench_.configuration, "An OMPL benchmark configuration file");
    parser.add_option("--runs", bench_.runs,
                      "For each planner, each on a query of its own. Default: 10, or all of --queries");
    parser.add_option("--queries", bench_.queries, "A file of queries to run, in place of random ones");
    parser.add_option("--save-queries", bench_.saveQueries, "Write the queries that were run to this file");
    parser.add_option("--shard", bench_.shard, "I/N: do only that share of the runs");
    parser.add_option("--certificate", bench_.certificate, "Without it, one is computed first");
    parser.get_option("--threads")->description("For each run. Default: 1, as the baselines have");
    parser.get_option("--time-limit")
        ->description("Seconds for each run")
        ->default_str("5")
        ->each([this](const std::string&) { bench_.hasTimeLimit = true; });
  }

  CLI::App app_{"Plans how two arms slide, flip and regrasp a large object.", "bimanual"};
  Common common_;
  std::string collision_;
  std::string holds_;
  std::string kinematics_;
  CertifyArguments certify_;
  PlanArguments plan_;
  JobArguments job_;
  LayoutArguments layout_;
  RetimeArguments retime_;
  ExportArguments export_;
  CheckArguments check_;
  ViewArguments view_;
  BenchArguments bench_;
  detail::InitOptions init_;
  std::function<Report()> command_;
};

}  // namespace
}  // namespace ompl::bimanual::cli

int main(int count, char** words) try {
  // A write past the file size limit then fails, and is reported.
  std::signal(SIGXFSZ, SIG_IGN);
  ompl::bimanual::cli::WarningLog::instance();
  return ompl::bimanual::cli::Program().run(count, words);
} catch (const std::exception& error) {
  std::cerr << "bimanual: internal error: " << error.what() << '\n';
  return 70;
}
