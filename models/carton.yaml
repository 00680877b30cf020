format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.6, 0]}
    flange: flange
    home: &home [0, -0.5, 1, 0, 0.6, 0]
    gripper: &gripper
      kind: suction
      urdf: suction.urdf
      cups: [foam]
      tcp: {xyz: [0, 0, 0.09]}
      pad: [0.1, 0.07]
      force: 120
      friction: 0.6
  - {name: right, urdf: arm.urdf, base: {xyz: [0, -0.6, 0]}, flange: flange, home: *home, gripper: *gripper}
supports:
  - {name: table, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
obstacles:
  - {name: wall, size: [0.05, 2.0, 1.6], xyz: [-1.025, 0, 0.8]}
object:
  mass: 3
  com: [0, 0, 0]
  boxes:
    - {size: [0.36, 0.3, 0.24], xyz: [0, 0, 0]}
placements:
  upright: {xyz: [0, 0, 0.12], rpy: [0, 0, 0]}
  on_end: {xyz: [0.1, 0, 0.18], rpy: [0, 1.570796327, 0]}
  on_side: {xyz: [0, 0, 0.15], rpy: [1.570796327, 0, 0]}
  upside_down: {xyz: [-0.1, 0, 0.12], rpy: [0, 3.141592654, 0]}
settings: {tolerance: 0.003}
