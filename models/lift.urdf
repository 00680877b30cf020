<?xml version="1.0"?>
<!-- Two of arm.urdf on one lift. -->
<robot name="lift">
  <link name="column">
    <collision><origin xyz="-0.45 0 0.75"/><geometry><box size="0.1 0.2 1.5"/></geometry></collision>
  </link>
  <link name="carriage">
    <inertial><origin xyz="-0.2 0 0.04"/><mass value="20"/><inertia ixx="2" iyy="0.3" izz="2.3" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="-0.34 0 0.04"/><geometry><box size="0.12 1.2 0.04"/></geometry></collision>
    <collision><origin xyz="-0.14 0.5 0.04"/><geometry><box size="0.44 0.16 0.04"/></geometry></collision>
    <collision><origin xyz="-0.14 -0.5 0.04"/><geometry><box size="0.44 0.16 0.04"/></geometry></collision>
  </link>
  <joint name="lift" type="prismatic">
    <parent link="column"/><child link="carriage"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="1.2" velocity="0.4" effort="3000"/>
  </joint>

  <joint name="left_mount" type="fixed">
    <parent link="carriage"/><child link="left_base"/><origin xyz="0 0.5 0.06"/>
  </joint>
  <link name="left_base">
    <inertial><origin xyz="0 0 0.09"/><mass value="8"/><inertia ixx="0.036" iyy="0.036" izz="0.029" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.09"/><geometry><cylinder radius="0.085" length="0.18"/></geometry></collision>
  </link>
  <link name="left_shoulder">
    <inertial><origin xyz="0 0 0.12"/><mass value="6"/><inertia ixx="0.04" iyy="0.035" izz="0.017" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.065" length="0.16"/></geometry></collision>
    <collision>
      <origin xyz="0 0 0.1635" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.065" length="0.17"/></geometry>
    </collision>
  </link>
  <link name="left_upper_arm">
    <inertial><origin xyz="0 0 0.1525"/><mass value="5"/><inertia ixx="0.047" iyy="0.041" izz="0.011" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.1525"/><geometry><box size="0.08 0.14 0.305"/></geometry></collision>
  </link>
  <link name="left_elbow">
    <inertial><origin xyz="0 0 0.05"/><mass value="3.5"/><inertia ixx="0.017" iyy="0.014" izz="0.006" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.055" length="0.15"/></geometry></collision>
    <collision><origin xyz="-0.01 0 0.1"/><geometry><box size="0.08 0.09 0.125"/></geometry></collision>
  </link>
  <link name="left_forearm">
    <inertial><origin xyz="0 0 0.055"/><mass value="1.5"/><inertia ixx="0.0024" iyy="0.002" izz="0.0014" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.055"/><geometry><box size="0.06 0.085 0.11"/></geometry></collision>
  </link>
  <link name="left_wrist">
    <inertial><origin xyz="0 0 0.015"/><mass value="0.8"/><inertia ixx="0.0008" iyy="0.0008" izz="0.0005" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.028" length="0.04"/></geometry></collision>
  </link>
  <link name="left_flange">
    <inertial><origin xyz="0 0 -0.005"/><mass value="0.1"/><inertia ixx="2e-05" iyy="2e-05" izz="3e-05" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 -0.005"/><geometry><box size="0.035 0.035 0.01"/></geometry></collision>
  </link>

  <joint name="left_joint_1" type="revolute">
    <parent link="left_base"/><child link="left_shoulder"/>
    <origin xyz="0 0 0.1815"/><axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="3.927" effort="250"/>
  </joint>
  <joint name="left_joint_2" type="revolute">
    <parent link="left_shoulder"/><child link="left_upper_arm"/>
    <origin xyz="0 0 0.1635"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="2.618" effort="300"/>
  </joint>
  <joint name="left_joint_3" type="revolute">
    <parent link="left_upper_arm"/><child link="left_elbow"/>
    <origin xyz="0 0 0.305"/><axis xyz="0 1 0"/>
    <limit lower="-2.181" upper="2.705" velocity="2.858" effort="200"/>
  </joint>
  <joint name="left_joint_4" type="revolute">
    <parent link="left_elbow"/><child link="left_forearm"/>
    <origin xyz="-0.01 0 0.1645"/><axis xyz="0 0 1"/>
    <limit lower="-4.712" upper="4.712" velocity="3.927" effort="60"/>
  </joint>
  <joint name="left_joint_5" type="revolute">
    <parent link="left_forearm"/><child link="left_wrist"/>
    <origin xyz="0 0 0.1355"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="3.021" effort="60"/>
  </joint>
  <joint name="left_joint_6" type="revolute">
    <parent link="left_wrist"/><child link="left_flange"/>
    <origin xyz="0 0 0.07"/><axis xyz="0 0 1"/>
    <limit lower="-6.283" upper="6.283" velocity="6.283" effort="40"/>
  </joint>

  <joint name="right_mount" type="fixed">
    <parent link="carriage"/><child link="right_base"/><origin xyz="0 -0.5 0.06"/>
  </joint>
  <link name="right_base">
    <inertial><origin xyz="0 0 0.09"/><mass value="8"/><inertia ixx="0.036" iyy="0.036" izz="0.029" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.09"/><geometry><cylinder radius="0.085" length="0.18"/></geometry></collision>
  </link>
  <link name="right_shoulder">
    <inertial><origin xyz="0 0 0.12"/><mass value="6"/><inertia ixx="0.04" iyy="0.035" izz="0.017" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.065" length="0.16"/></geometry></collision>
    <collision>
      <origin xyz="0 0 0.1635" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.065" length="0.17"/></geometry>
    </collision>
  </link>
  <link name="right_upper_arm">
    <inertial><origin xyz="0 0 0.1525"/><mass value="5"/><inertia ixx="0.047" iyy="0.041" izz="0.011" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.1525"/><geometry><box size="0.08 0.14 0.305"/></geometry></collision>
  </link>
  <link name="right_elbow">
    <inertial><origin xyz="0 0 0.05"/><mass value="3.5"/><inertia ixx="0.017" iyy="0.014" izz="0.006" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.055" length="0.15"/></geometry></collision>
    <collision><origin xyz="-0.01 0 0.1"/><geometry><box size="0.08 0.09 0.125"/></geometry></collision>
  </link>
  <link name="right_forearm">
    <inertial><origin xyz="0 0 0.055"/><mass value="1.5"/><inertia ixx="0.0024" iyy="0.002" izz="0.0014" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.055"/><geometry><box size="0.06 0.085 0.11"/></geometry></collision>
  </link>
  <link name="right_wrist">
    <inertial><origin xyz="0 0 0.015"/><mass value="0.8"/><inertia ixx="0.0008" iyy="0.0008" izz="0.0005" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.028" length="0.04"/></geometry></collision>
  </link>
  <link name="right_flange">
    <inertial><origin xyz="0 0 -0.005"/><mass value="0.1"/><inertia ixx="2e-05" iyy="2e-05" izz="3e-05" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 -0.005"/><geometry><box size="0.035 0.035 0.01"/></geometry></collision>
  </link>

  <joint name="right_joint_1" type="revolute">
    <parent link="right_base"/><child link="right_shoulder"/>
    <origin xyz="0 0 0.1815"/><axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="3.927" effort="250"/>
  </joint>
  <joint name="right_joint_2" type="revolute">
    <parent link="right_shoulder"/><child link="right_upper_arm"/>
    <origin xyz="0 0 0.1635"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="2.618" effort="300"/>
  </joint>
  <joint name="right_joint_3" type="revolute">
    <parent link="right_upper_arm"/><child link="right_elbow"/>
    <origin xyz="0 0 0.305"/><axis xyz="0 1 0"/>
    <limit lower="-2.181" upper="2.705" velocity="2.858" effort="200"/>
  </joint>
  <joint name="right_joint_4" type="revolute">
    <parent link="right_elbow"/><child link="right_forearm"/>
    <origin xyz="-0.01 0 0.1645"/><axis xyz="0 0 1"/>
    <limit lower="-4.712" upper="4.712" velocity="3.927" effort="60"/>
  </joint>
  <joint name="right_joint_5" type="revolute">
    <parent link="right_forearm"/><child link="right_wrist"/>
    <origin xyz="0 0 0.1355"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="3.021" effort="60"/>
  </joint>
  <joint name="right_joint_6" type="revolute">
    <parent link="right_wrist"/><child link="right_flange"/>
    <origin xyz="0 0 0.07"/><axis xyz="0 0 1"/>
    <limit lower="-6.283" upper="6.283" velocity="6.283" effort="40"/>
  </joint>
</robot>
