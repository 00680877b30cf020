<?xml version="1.0"?>
<!-- A suction tool with a foam face of 100 by 70 mm. It approaches along z. -->
<robot name="suction">
  <link name="body">
    <inertial><origin xyz="0 0 0.04"/><mass value="0.5"/><inertia ixx="0.0005" iyy="0.0006" izz="0.0004" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin xyz="0 0 0.03"/><geometry><cylinder radius="0.028" length="0.06"/></geometry></collision>
    <collision><origin xyz="0 0 0.068"/><geometry><box size="0.1 0.07 0.016"/></geometry></collision>
  </link>
  <link name="foam">
    <inertial><mass value="0.02"/><inertia ixx="1e-05" iyy="2e-05" izz="2.5e-05" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><geometry><box size="0.1 0.07 0.014"/></geometry></collision>
  </link>

  <joint name="foam_joint" type="fixed">
    <parent link="body"/><child link="foam"/>
    <origin xyz="0 0 0.083"/>
  </joint>
</robot>
