format: 1
arms:
  - name: left
    urdf: arm.urdf
    flange: flange
    gripper: {urdf: gripper.urdf, pad: [0.022, 0.0375], force: 100, friction: 0.5}
    home: [0, -30deg, 60°, 0, 0.6, 0]
    limits: {joint_1: {upper: 90deg, velocity: 1, acceleration: 1.5}}
    base: {xyz: [0, 0.536, 0]}
  - {name: right, like: left, base: {xyz: [0, -0.536, 0]}}
supports: [{name: table, size: [0.9, 0.7, 0.05], xyz: [0, 0, -0.025]}]
object:
  mass: 0.8
  com: [0, 0, 0.11]
  inertia: {ixx: 0.014, iyy: 0.007, izz: 0.013, ixy: 0.001}
  boxes:
    - {size: [0.2, 0.02, 0.2], xyz: [0, -0.14, 0.1]}
    - {size: [0.2, 0.02, 0.2], xyz: [0, 0.14, 0.1]}
    - {size: [0.2, 0.3, 0.02], xyz: [0, 0, 0.21]}
settings: {speed_scale: 0.5}
placements:
  standing: {down: -z}
  lying: {down: x, x: 0.1, y: -0.05, theta: 90deg, support: table}
