<?xml version="1.0"?>
<!-- A six-joint arm with the link lengths, ranges and speeds of the Denso VS-060. Shapes, masses and efforts are our own. -->
<robot name="arm">
  <link name="base">
    <inertial><origin xyz="0 0 0.09"/><mass value="8"/><inertia ixx="0.036" iyy="0.036" izz="0.029" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.09"/><geometry><cylinder radius="0.085" length="0.18"/></geometry></collision>
  </link>
  <link name="shoulder">
    <inertial><origin xyz="0 0 0.12"/><mass value="6"/><inertia ixx="0.04" iyy="0.035" izz="0.017" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.065" length="0.16"/></geometry></collision>
    <collision>
      <origin xyz="0 0 0.1635" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.065" length="0.17"/></geometry>
    </collision>
  </link>
  <link name="upper_arm">
    <inertial><origin xyz="0 0 0.1525"/><mass value="5"/><inertia ixx="0.047" iyy="0.041" izz="0.011" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.1525"/><geometry><box size="0.08 0.14 0.305"/></geometry></collision>
  </link>
  <link name="elbow">
    <inertial><origin xyz="0 0 0.05"/><mass value="3.5"/><inertia ixx="0.017" iyy="0.014" izz="0.006" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.055" length="0.15"/></geometry></collision>
    <collision><origin xyz="-0.01 0 0.1"/><geometry><box size="0.08 0.09 0.125"/></geometry></collision>
  </link>
  <link name="forearm">
    <inertial><origin xyz="0 0 0.055"/><mass value="1.5"/><inertia ixx="0.0024" iyy="0.002" izz="0.0014" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.055"/><geometry><box size="0.06 0.085 0.11"/></geometry></collision>
  </link>
  <link name="wrist">
    <inertial><origin xyz="0 0 0.015"/><mass value="0.8"/><inertia ixx="0.0008" iyy="0.0008" izz="0.0005" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.028" length="0.04"/></geometry></collision>
  </link>
  <link name="flange">
    <inertial><origin xyz="0 0 -0.005"/><mass value="0.1"/><inertia ixx="2e-05" iyy="2e-05" izz="3e-05" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 -0.005"/><geometry><box size="0.035 0.035 0.01"/></geometry></collision>
  </link>

  <joint name="joint_1" type="revolute">
    <parent link="base"/><child link="shoulder"/>
    <origin xyz="0 0 0.1815"/><axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="3.927" effort="250"/>
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="shoulder"/><child link="upper_arm"/>
    <origin xyz="0 0 0.1635"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="2.618" effort="300"/>
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="upper_arm"/><child link="elbow"/>
    <origin xyz="0 0 0.305"/><axis xyz="0 1 0"/>
    <limit lower="-2.181" upper="2.705" velocity="2.858" effort="200"/>
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="elbow"/><child link="forearm"/>
    <origin xyz="-0.01 0 0.1645"/><axis xyz="0 0 1"/>
    <limit lower="-4.712" upper="4.712" velocity="3.927" effort="60"/>
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="forearm"/><child link="wrist"/>
    <origin xyz="0 0 0.1355"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="3.021" effort="60"/>
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="wrist"/><child link="flange"/>
    <origin xyz="0 0 0.07"/><axis xyz="0 0 1"/>
    <limit lower="-6.283" upper="6.283" velocity="6.283" effort="40"/>
  </joint>
</robot>
