format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.536, 0]}
    flange: flange
    home: &home [0, -0.5, 1, 0, 0.6, 0]
    gripper: &gripper
      urdf: gripper.urdf
      joint: finger_joint
      open: 0.043
      closed: 0
      stroke: 0.086
      fingers: [left_finger, right_finger]
      tcp: {xyz: [0, 0, 0.143]}
      pad: [0.022, 0.0375]
      force: 100
      friction: 0.5
  - {name: right, urdf: arm.urdf, base: {xyz: [0, -0.536, 0]}, flange: flange, home: *home, gripper: *gripper}
supports:
  - {name: table, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
obstacles:
  - {name: wall, size: [0.05, 2.0, 1.6], xyz: [-1.025, 0, 0.8]}
object:
  mass: 1.3
  com: [-0.0401, 0, 0.3422]
  boxes:
    - {size: [0.04, 0.03, 0.86], xyz: [-0.195, 0, 0.43]}
    - {size: [0.04, 0.03, 0.44], xyz: [0.195, 0, 0.22]}
    - {size: [0.35, 0.03, 0.05], xyz: [0, 0, 0.415]}
    - {size: [0.35, 0.03, 0.035], xyz: [0, 0, 0.1675]}
placements:
  upright: {xyz: [0, 0, 0], rpy: [0, 0, 0]}
  on_right: {xyz: [-0.43, 0, 0.015], rpy: [1.570796327, 0, 1.570796327]}
  on_left: {xyz: [0.43, 0, 0.015], rpy: [-1.570796327, 0, 1.570796327]}
  on_front: {xyz: [-0.43, 0, 0.215], rpy: [0, 1.570796327, 0]}
  on_back: {xyz: [0.43, 0, 0.215], rpy: [0, -1.570796327, 0]}
  tilted_1: {xyz: [-0.3151012, 0, 0.4569491], rpy: [3.141592654, 0.822418279, 3.141592654]}
settings: {tolerance: 0.003}
