<?xml version="1.0"?>
<!-- A six-joint arm with the link lengths, ranges and speeds of the Denso VS-060. The shapes are our own. -->
<robot name="arm">
  <link name="base">
    <collision><origin xyz="0 0 0.09"/><geometry><cylinder radius="0.085" length="0.18"/></geometry></collision>
  </link>
  <link name="shoulder">
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.065" length="0.16"/></geometry></collision>
    <collision>
      <origin xyz="0 0 0.1635" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.065" length="0.17"/></geometry>
    </collision>
  </link>
  <link name="upper_arm">
    <collision><origin xyz="0 0 0.1525"/><geometry><box size="0.08 0.14 0.305"/></geometry></collision>
  </link>
  <link name="elbow">
    <collision><origin rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.055" length="0.15"/></geometry></collision>
    <collision><origin xyz="-0.01 0 0.1"/><geometry><box size="0.08 0.09 0.125"/></geometry></collision>
  </link>
  <link name="forearm">
    <collision><origin xyz="0 0 0.055"/><geometry><box size="0.06 0.085 0.11"/></geometry></collision>
  </link>
  <link name="wrist">
    <collision><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.028" length="0.04"/></geometry></collision>
  </link>
  <link name="flange">
    <collision><origin xyz="0 0 -0.005"/><geometry><box size="0.035 0.035 0.01"/></geometry></collision>
  </link>

  <joint name="joint_1" type="revolute">
    <parent link="base"/><child link="shoulder"/>
    <origin xyz="0 0 0.1815"/><axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="3.927" effort="100"/>
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="shoulder"/><child link="upper_arm"/>
    <origin xyz="0 0 0.1635"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="2.618" effort="100"/>
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="upper_arm"/><child link="elbow"/>
    <origin xyz="0 0 0.305"/><axis xyz="0 1 0"/>
    <limit lower="-2.181" upper="2.705" velocity="2.858" effort="100"/>
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="elbow"/><child link="forearm"/>
    <origin xyz="-0.01 0 0.1645"/><axis xyz="0 0 1"/>
    <limit lower="-4.712" upper="4.712" velocity="3.927" effort="100"/>
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="forearm"/><child link="wrist"/>
    <origin xyz="0 0 0.1355"/><axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="3.021" effort="100"/>
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="wrist"/><child link="flange"/>
    <origin xyz="0 0 0.07"/><axis xyz="0 0 1"/>
    <limit lower="-6.283" upper="6.283" velocity="6.283" effort="100"/>
  </joint>
</robot>
