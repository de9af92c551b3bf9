#include "project/name_words.h"

#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {

const std::map<std::string, WordMeaning, std::less<>>& role_words() {
  static const auto table = [] {
    using enum Role;
    using enum Channel;
    using enum Trust;
    const auto guessed = [](Role role, Guess guess) {
      return std::vector{Slot{.role = role, .guess = guess}};
    };
    const std::vector<Slot> gltf = {{roughness, g}, {metallic, b}};
    const std::vector<Slot> unity = {{metallic, r}, {smoothness, a}};
    const std::vector<std::pair<std::string_view, WordMeaning>> rows = {
        {"albedo basecolor basecolour basecol diffuse diff dif color colour col alb bc "
         "basemap maintex albedotransparency",
         {{{albedo}}}},
        {"albedoao", {{{albedo}, {occlusion, a}}}},
        {"albedoroughness", {{{albedo}, {roughness, a}}}},
        {"albedosmoothness albedogloss albedospecular albedospec diffusespecular diffusespec",
         {{{albedo}, {smoothness, a}}}},
        {"al", {{{albedo}}, short_word}},
        {"c co base", {guessed(albedo, Guess::colour), beside_others}},
        {"a", {guessed(albedo, Guess::letter_a), beside_others}},
        {"b", {guessed(albedo, Guess::letter_b), beside_others}},
        {"d", {guessed(albedo, Guess::letter_d)}},
        {"specular spec refl s", {{{specular}}}},
        {"specularglossiness specularsmoothness speculargloss specgloss specsmooth",
         {{{specular}, {smoothness, a}}}},
        {"smoothness gloss glossiness", {{{smoothness}}}},
        {"roughness rough rgh r", {{{roughness}}}},
        {"metallic metalness metal met", {{{metallic}}}},
        {"me mt", {guessed(metallic, Guess::letter_m), beside_others}},
        {"m", {guessed(metallic, Guess::letter_m)}},
        {"mask msk", {guessed(opacity, Guess::mask), beside_others}},
        {"normal normals norm nor nrm nrml nml n ddn normalgl normalogl normalopengl norgl nrmgl",
         {{{normal}}}},
        {"nr nm", {{{normal}}, short_word}},
        {"ddna normalsmoothness normalgloss", {{{normal}, {smoothness, a}}}},
        {"normalao", {{{normal}, {occlusion, a}}}},
        {"normaldx normaldirectx nordx nrmdx", {{{.role = normal, .green_down = true}}}},
        {"ao occ occlusion ambientocclusion mixedao", {{{occlusion}}}},
        {"o", {guessed(occlusion, Guess::grey), beside_others}},
        {"height heights disp displacement h", {{{height}}}},
        {"bump", {guessed(height, Guess::bump)}},
        {"depth", {guessed(height, Guess::grey), beside_others}},
        {"emissive emission emmisive emmision emit emissivecolor emissioncolor e", {{{emissive}}}},
        {"em emis illum", {{{emissive}}, beside_others}},
        {"opacity alpha", {{{opacity}}}},
        {"arm orm aorm occlusionroughnessmetallic occlusionroughnessmetal occlusionroughmetal",
         {{{occlusion, r}, {roughness, g}, {metallic, b}}}},
        {"metallicroughness roughnessmetallic metalroughness metalrough roughmetal", {gltf}},
        {"pbr", {{{roughness, r}, {metallic, g}}, beside_others}},
        {"mr", {gltf, short_word}},
        {"rma rmao", {{{roughness, r}, {metallic, g}, {occlusion, b}}}},
        {"roughnessocclusionmetallic roughnessaometallic",
         {{{roughness, r}, {occlusion, g}, {metallic, b}}}},
        {"mra mrao", {{{metallic, r}, {roughness, g}, {occlusion, b}}}},
        {"ordp", {{{occlusion, r}, {roughness, g}, {height, b}}}},
        {"maskmap maods mads", {{{metallic, r}, {occlusion, g}, {smoothness, a}}}},
        {"metallicsmoothness metallicgloss metalsmooth metalsmoothness metspec", {unity}},
        {"ms", {unity, short_word}}};
    std::map<std::string, WordMeaning, std::less<>> all_words;
    for (auto [words, meaning] : rows) {
      for (std::string_view word = take_word(words); !word.empty(); word = take_word(words))
        all_words.emplace(word, meaning);
    }
    return all_words;
  }();
  return table;
}

}  // namespace pbrbake
