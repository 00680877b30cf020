<?xml version="1.0"?>
<!-- A parallel gripper that opens 86 mm. It approaches along z and closes along y. -->
<robot name="gripper">
  <link name="palm">
    <inertial><origin xyz="0 0 0.045"/><mass value="0.7"/><inertia ixx="0.0008" iyy="0.0007" izz="0.0005" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.0325"/><geometry><box size="0.06 0.06 0.065"/></geometry></collision>
    <collision><origin xyz="0 0 0.0775"/><geometry><box size="0.036 0.11 0.025"/></geometry></collision>
  </link>
  <link name="left_finger">
    <inertial><origin xyz="0 0 0.036"/><mass value="0.05"/><inertia ixx="2e-05" iyy="2e-05" izz="3e-06" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0.005 0.035875"/><geometry><box size="0.022 0.01 0.07175"/></geometry></collision>
  </link>
  <link name="right_finger">
    <inertial><origin xyz="0 0 0.036"/><mass value="0.05"/><inertia ixx="2e-05" iyy="2e-05" izz="3e-06" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 -0.005 0.035875"/><geometry><box size="0.022 0.01 0.07175"/></geometry></collision>
  </link>

  <joint name="finger_joint" type="prismatic">
    <parent link="palm"/><child link="left_finger"/>
    <origin xyz="0 0 0.09"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.043" velocity="0.075" effort="100"/>
  </joint>
  <joint name="right_finger_joint" type="prismatic">
    <parent link="palm"/><child link="right_finger"/>
    <origin xyz="0 0 0.09"/><axis xyz="0 1 0"/>
    <limit lower="-0.043" upper="0" velocity="0.075" effort="100"/>
    <mimic joint="finger_joint" multiplier="-1"/>
  </joint>
</robot>
