"""Runs in Blender, and bakes irradiance over pi with Cycles: -- MODEL.gltf SIZE SAMPLES SEED OUTPUT.npy"""

import json
import sys

import bpy
import numpy

numpy.bool = bool  # The glTF importer needs it.
model, size, samples, seed, output = sys.argv[sys.argv.index("--") + 1:]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=model)
with open(model) as file:
    gltf = json.load(file)
image = bpy.data.images.new("light", int(size), int(size), float_buffer=True)

# The Principled shader is not Lambertian.
for material in bpy.data.materials:
    given = gltf["materials"][int(material.name.split("_")[-1])]
    nodes = material.node_tree.nodes
    link = material.node_tree.links.new
    nodes.clear()
    if "emissiveFactor" in given:
        shader = nodes.new("ShaderNodeEmission")
        shader.inputs[0].default_value = [*given["emissiveFactor"], 1]
        strength = given["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"]
        front_only = nodes.new("ShaderNodeMath")
        front_only.operation = "MULTIPLY_ADD"
        front_only.inputs[1].default_value, front_only.inputs[2].default_value = -strength, strength
        link(nodes.new("ShaderNodeNewGeometry").outputs["Backfacing"], front_only.inputs[0])
        link(front_only.outputs[0], shader.inputs[1])
    else:
        shader = nodes.new("ShaderNodeBsdfDiffuse")
        shader.inputs[0].default_value = given["pbrMetallicRoughness"]["baseColorFactor"]
    link(shader.outputs[0], nodes.new("ShaderNodeOutputMaterial").inputs[0])
    nodes.active = nodes.new("ShaderNodeTexImage")
    nodes.active.image = image
for light in bpy.data.lights:
    light.energy = gltf["extensions"]["KHR_lights_punctual"]["lights"][0]["intensity"]
    light.angle = 0

scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.cycles.samples = int(samples)
scene.cycles.seed = int(seed)
scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
scene.cycles.max_bounces = scene.cycles.diffuse_bounces = 128
scene.cycles.sample_clamp_indirect = scene.cycles.light_sampling_threshold = 0
room = next(thing for thing in scene.objects if thing.type == "MESH")
bpy.ops.object.select_all(action="DESELECT")
room.select_set(True)
bpy.context.view_layer.objects.active = room
bpy.ops.object.bake(type="DIFFUSE", pass_filter={"DIRECT", "INDIRECT"}, margin=0,
                    uv_layer=room.data.uv_layers[1].name)
numpy.save(output, numpy.reshape(image.pixels[:], (int(size), int(size), 4))[::-1, :, :3])
