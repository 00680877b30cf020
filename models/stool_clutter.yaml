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
  - {name: sill, size: [0.03, 0.6, 0.08], xyz: [0.35, 0, 0.04]}
  - {name: post, radius: 0.025, length: 1.2, xyz: [-0.45, 0.2, 0.6]}
  - {name: lamp, radius: 0.1, xyz: [0.1, 0, 0.72]}
object:
  mass: 2.4
  com: [0, 0, 0.3165]
  boxes:
    - {size: [0.032, 0.032, 0.43], xyz: [-0.154, -0.154, 0.215]}
    - {size: [0.032, 0.032, 0.43], xyz: [-0.154, 0.154, 0.215]}
    - {size: [0.032, 0.032, 0.43], xyz: [0.154, -0.154, 0.215]}
    - {size: [0.032, 0.032, 0.43], xyz: [0.154, 0.154, 0.215]}
    - {size: [0.34, 0.34, 0.02], xyz: [0, 0, 0.44]}
    - {size: [0.276, 0.02, 0.03], xyz: [0, -0.155, 0.155]}
    - {size: [0.276, 0.02, 0.03], xyz: [0, 0.155, 0.155]}
    - {size: [0.02, 0.276, 0.03], xyz: [-0.155, 0, 0.155]}
    - {size: [0.02, 0.276, 0.03], xyz: [0.155, 0, 0.155]}
placements:
  upright: {xyz: [0, 0, 0], rpy: [0, 0, 0]}
  on_right: {xyz: [-0.225, 0, 0.17], rpy: [1.570796327, 0, 1.570796327]}
  on_back: {xyz: [0.225, 0, 0.17], rpy: [0, -1.570796327, 0]}
  on_front: {xyz: [-0.225, 0, 0.17], rpy: [0, 1.570796327, 0]}
  on_left: {xyz: [0.225, 0, 0.17], rpy: [-1.570796327, 0, 1.570796327]}
  upside_down: {xyz: [0, 0, 0.45], rpy: [3.141592654, 0, 1.570796327]}
settings: {tolerance: 0.003}
