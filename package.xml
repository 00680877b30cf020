<?xml version="1.0"?>
<package format="3">
  <name>ompl_bimanual</name>
  <version>0.1.0</version>
  <description>Certified two-arm manipulation planning for OMPL</description>
  <!-- The format demands an address, and the project has none. -->
  <maintainer email="none@ompl-bimanual.invalid">The ompl_bimanual authors</maintainer>
  <license file="LICENSE">BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>
  <buildtool_depend>pkg-config</buildtool_depend>

  <!-- Highway, minizip and simdjson have no rosdep key, and rosdep stops at a name that it does not know. Install
       libhwy-dev, libminizip-dev and libsimdjson-dev yourself, or run `scripts/install-packages library`. -->
  <depend>assimp</depend>
  <build_depend>cli11</build_depend>
  <depend>eigen</depend>
  <depend>fmt</depend>
  <depend>libboost-dev</depend>
  <depend>libfcl-dev</depend>
  <depend>libqhull</depend>
  <depend>liburdfdom-dev</depend>
  <depend>libxxhash-dev</depend>
  <depend>nlohmann-json-dev</depend>
  <depend>ompl</depend>
  <depend>opencascade</depend>
  <depend>tbb</depend>
  <depend>tinyxml2</depend>
  <depend>yaml-cpp</depend>

  <!-- For bimanual-send. -->
  <exec_depend>control_msgs</exec_depend>
  <exec_depend>controller_manager_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosidl_runtime_py</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
