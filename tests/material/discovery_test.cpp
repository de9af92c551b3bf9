#include "pbrbake/material.h"
#include "project/file_list.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

/// Makes empty files, and returns each material as "name: role=file ...", and then the files left
/// out.
std::string grouped(const std::string& names, const std::string& arguments = ".",
                    const std::string& settings = "") {
  const Workspace here;
  here.must("mkdir sub && touch " + names);
  here.write("pbrbake.toml", settings);
  return here.must(
      "pbrbake lint --explain-files " + arguments +
      R"( | sed -E 's/^  ([^ ]+) +/ \1=/; s/: (not checked).*/?/; s/^([^ ]+): .*/|\1/' | tr -d '\n')");
}

TEST_CASE("the JSON of --explain-files cannot be taken for a pass") {
  const Workspace here;
  CHECK_THAT(here.must("touch wall_albedo.png && pbrbake lint . --explain-files --json"),
             says("wall_albedo.png") && !says("findings"));
}

TEST_CASE("maps are grouped by name, in any letter case and with any tags") {
  CHECK(grouped("Metal046B_1K_Color.png Metal046B_1K_Metalness.png METAL046B_2K_ROUGHNESS.JPG") ==
        "|Metal046B albedo=Metal046B_1K_Color.png metallic=Metal046B_1K_Metalness.png "
        "roughness=METAL046B_2K_ROUGHNESS.JPG");
  CHECK(grouped("hull_diff_1k.jpg hull_arm_1k.jpg hull_nor_dx_1k.jpg") ==
        "|hull albedo=hull_diff_1k.jpg metallic:b=hull_arm_1k.jpg roughness:g=hull_arm_1k.jpg "
        "normal-dx=hull_nor_dx_1k.jpg occlusion:r=hull_arm_1k.jpg");
  CHECK(grouped("T_Rock_D.tga T_Rock_S.tga T_Rock_N.tga") ==
        "|T_Rock albedo=T_Rock_D.tga specular=T_Rock_S.tga normal=T_Rock_N.tga");
  CHECK(grouped("MetalPartsMat_Normal.png MetalPartsMat_BaseColor.png") ==
        "|MetalPartsMat albedo=MetalPartsMat_BaseColor.png normal=MetalPartsMat_Normal.png");
  CHECK(grouped("sub/albedo.png sub/normal.png") ==
        "|sub albedo=sub/albedo.png normal=sub/normal.png");
  CHECK(grouped("albedo_wall.png normal_wall.png normal_day.png") ==
        "|wall albedo=albedo_wall.png normal=normal_wall.pngnormal_day.png?");
  CHECK(grouped("Steel_COL_3K_METALNESS.png Steel_METALNESS_6K_METALNESS.png") ==
        "|Steel albedo=Steel_COL_3K_METALNESS.png metallic=Steel_METALNESS_6K_METALNESS.png");
  CHECK(grouped("Gun_BaseColor_sRGB.png Gun_Normal_ACEScg.png") ==
        "|Gun albedo=Gun_BaseColor_sRGB.png normal=Gun_Normal_ACEScg.png");
  CHECK(grouped("m_Base_color.png m_Emissive_color.png m_Sheen_color.png") ==
        "|m albedo=m_Base_color.png emissive=m_Emissive_color.pngm_Sheen_color.png?");
  CHECK(grouped("a_albedo_02.png a_normal_01.png") ==
        "|a albedo=a_albedo_02.png|a normal=a_normal_01.png");
  CHECK(grouped("WALLALBEDO.PNG WALLNORMAL.PNG") ==
        "|WALL albedo=WALLALBEDO.PNG normal=WALLNORMAL.PNG");
  CHECK(grouped("a_albedo.1001.png a_albedo.1002.png a_ao.1002.png") ==
        "|a.1001 albedo=a_albedo.1001.png|a.1002 albedo=a_albedo.1002.png occlusion=a_ao.1002.png");
}

TEST_CASE("packed channels have their roles") {
  CHECK(grouped("a_ORDp.png") ==
        "|a roughness:g=a_ORDp.png occlusion:r=a_ORDp.png height:b=a_ORDp.png");
  CHECK(grouped("a_MaskMap.png") ==
        "|a metallic:r=a_MaskMap.png smoothness:a=a_MaskMap.png occlusion:g=a_MaskMap.png");
  CHECK(grouped("a_MetallicSmoothness.png") ==
        "|a metallic:r=a_MetallicSmoothness.png smoothness:a=a_MetallicSmoothness.png");
  CHECK(grouped("a_roughnessMetallic.png") ==
        "|a metallic:b=a_roughnessMetallic.png roughness:g=a_roughnessMetallic.png");
}

TEST_CASE("siblings settle whether a word is a role or part of the name") {
  CHECK(grouped("old_metal.png old_metal_roughness.png") ==
        "|old_metal albedo=old_metal.png roughness=old_metal_roughness.png");
  CHECK(grouped("old_metal.png old_color.png") ==
        "|old albedo=old_color.png metallic=old_metal.png");
  CHECK(grouped("lamp_base_color.png lamp_base_normal.png") ==
        "|lamp_base albedo=lamp_base_color.png normal=lamp_base_normal.png");
  CHECK(grouped("a.png a_color.png logo.png notes.txt") == "|a albedo=a_color.pnga.png?logo.png?");
}

TEST_CASE("both workflows, and two resolutions, are each a material") {
  CHECK(grouped("a_baseColor.png a_metallic.png a_diffuse.png a_specularGlossiness.png") ==
        "|a albedo=a_baseColor.png metallic=a_metallic.png|a albedo=a_diffuse.png "
        "specular=a_specularGlossiness.png smoothness:a=a_specularGlossiness.png");
  CHECK(grouped("a_diff_1k.png a_diff_2k.png a_rough_2k.png a_rough_1k.png") ==
        "|a albedo=a_diff_1k.png roughness=a_rough_1k.png|a albedo=a_diff_2k.png "
        "roughness=a_rough_2k.png");
}

TEST_CASE("one file brings in its siblings and no others") {
  CHECK(grouped("a_albedo.png a_metallic.png b_albedo.png logo.png", "a_metallic.png") ==
        "|a albedo=a_albedo.png metallic=a_metallic.png");
}

TEST_CASE("given maps and patterns override the guess") {
  CHECK(
      grouped("a_albedo.png a_metallic.png x.png", ". --map specular=x.png --map gloss=x.png:a") ==
      "|a albedo=a_albedo.png specular=x.png smoothness:a=x.png");
  CHECK(grouped("a_normal.png", "--map albedo=a_normal.png") == "|a_normal albedo=a_normal.png");
  CHECK(grouped("a_albedo.png a_RMA.png a_icon.png sub/b_albedo.png", ".",
                "exclude = ['sub']\n[patterns]\n'*_rma' = ['roughness:r', "
                "'metallic:g']\n'*_icon.png' = 'ignore'") ==
        "|a albedo=a_albedo.png metallic:g=a_RMA.png roughness:r=a_RMA.png");
}

TEST_CASE("an albedo is judged by each of its metallic maps") {
  const Studio here;
  here.fill("a_diff.png", {100});
  here.fill("a_arm.png", {255, 128, 0});
  here.fill("a_metal.png", {255});
  CHECK(here.faults_of({.paths = {"a_metal.png"}}) == "error metal-too-dark");
}

TEST_CASE("an _M in colour is a set of masks, and is listed") {
  const Studio here;
  here.fill("a_D.png", {100});
  here.fill("a_M.png", {255});
  CHECK(here.faults() == "warning metal-too-dark");
  here.fill("a_M.png", {255, 0, 90});
  CHECK(here.faults().empty());
  CHECK(here.lint().skipped.at(0).file.filename() == "a_M.png");
}

TEST_CASE("a list of files is read as Git, Perforce and PowerShell write it") {
  using namespace std::string_view_literals;
  const std::vector<std::filesystem::path> expected = {"a b.png", "é.png"};
  for (const std::string_view list : {"a b.png\né.png\n"sv,
                                      "\xEF\xBB\xBF"
                                      "a b.png\r\n\r\né.png"sv,
                                      "a b.png\0é.png\0"sv, "a b.png\n\"\\303\\251.png\"\n"sv,
                                      "\xFF\xFE"
                                      "a\0 \0b\0.\0p\0n\0g\0\n\0\xE9\0.\0p\0n\0g\0"sv}) {
    CHECK(parse_file_list(list) == expected);
  }
}

}  // namespace
}  // namespace pbrbake::test
