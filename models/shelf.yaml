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
  mass: 4.2
  com: [0, 0, 0.335]
  boxes:
    - {size: [0.26, 0.016, 0.64], xyz: [0, -0.232, 0.32]}
    - {size: [0.26, 0.016, 0.64], xyz: [0, 0.232, 0.32]}
    - {size: [0.26, 0.448, 0.016], xyz: [0, 0, 0.068]}
    - {size: [0.26, 0.448, 0.016], xyz: [0, 0, 0.348]}
    - {size: [0.26, 0.448, 0.016], xyz: [0, 0, 0.632]}
placements:
  upright: {xyz: [0, 0, 0], rpy: [0, 0, 1.570796327]}
  on_front: {xyz: [-0.32, 0, 0.13], rpy: [0, 1.570796327, 0]}
  on_back: {xyz: [0.32, 0, 0.13], rpy: [0, -1.570796327, 0]}
  on_right: {xyz: [-0.32, 0, 0.24], rpy: [1.570796327, 0, 1.570796327]}
  on_left: {xyz: [0.32, 0, 0.24], rpy: [-1.570796327, 0, 1.570796327]}
  upside_down: {xyz: [0, 0, 0.64], rpy: [3.141592654, 0, 1.570796327]}
settings: {tolerance: 0.003}
