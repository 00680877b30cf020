format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.42, 0.2]}
    flange: flange
    home: [-1.2, -0.3, 1.5, 0, 1.7, 0]
    gripper: {kind: suction, urdf: suction.urdf, cups: [foam], force: 120, friction: 0.6}
  - {name: right, like: left, base: {xyz: [0, -0.42, 0.2]}, home: [1.2, -0.3, 1.5, 0, 1.7, 0]}
supports:
  - {name: conveyor, size: [0.6, 0.36, 0.1], xyz: [-0.47, 0, 0.15]}
  - {name: pallet, size: [0.38, 0.58, 0.1], xyz: [0.17, 0, 0.05]}
obstacles:
  - {name: floor, size: [3, 3, 0.02], xyz: [0, 0, -0.01]}
object:
  mass: 3
  max_tilt: 15deg
  boxes:
    - {size: [0.16, 0.26, 0.12]}
placements:
  pick: {xyz: [-0.28, 0, 0.26]}
  first: {xyz: [0.255, 0.135, 0.16]}
settings: {lift: 0.03}
