// What the Python package needs of the library: the table of commands, a way to run one, and
// textures as arrays.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <atomic>
#include <future>
#include <mutex>

#include "pbrbake/commands.h"
#include "pbrbake/error.h"
#include "pbrbake/io.h"
#include "pbrbake/version.h"

namespace pbrbake {
namespace {

namespace py = pybind11;
using namespace py::literals;

using Floats = py::array_t<float, py::array::c_style | py::array::forcecast>;

/// Runs `work(context)` on a thread of its own. This thread lets go of the GIL, and takes it only
/// to pass on progress and to look for Ctrl-C.
template <typename Work>
auto interruptibly(Context context, const py::object& progress, Work work) {
  std::mutex mutex;
  std::optional<std::pair<std::string, double>> news;
  std::atomic<bool> cancelled = false;
  context.on_progress = [&](std::string_view step, double done) {
    if (cancelled) throw Error("it was interrupted");
    const std::scoped_lock lock(mutex);
    news.emplace(step, done);
  };
  auto result = std::async(std::launch::async, [&] { return work(context); });
  const auto has_ended = [&] {
    const py::gil_scoped_release released;
    return result.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
  };
  const auto take_news = [&] {
    const std::scoped_lock lock(mutex);
    return std::exchange(news, std::nullopt);
  };
  try {
    for (bool ended = false; !ended;) {
      ended = has_ended();
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (const auto latest = take_news(); latest && !progress.is_none())
        progress(latest->first, latest->second);
    }
  } catch (...) {
    cancelled = true;
    const py::gil_scoped_release released;
    result.wait();
    throw;
  }
  return result.get();
}

/// `layout="panorama"`, or `max_texels` without a value.
std::string as_keyword(std::string_view name, std::string_view value) {
  std::string keyword(name);
  std::ranges::replace(keyword, '-', '_');
  if (value.empty()) return '`' + keyword + '`';
  // Numbers and placeholders such as FILE get no quotes.
  const bool is_text = value.front() > 'Z' || value.front() < '0';
  return '`' + keyword + '=' + (is_text ? '"' + std::string(value) + '"' : std::string(value)) +
         '`';
}

/// A file's name in a message may be no UTF-8.
py::object readable(const std::string& text) {
  return py::bytes(text).attr("decode")("errors"_a = "replace");
}

py::dict as_dict(const Diagnostic& one) {
  return py::dict("code"_a = one.code, "severity"_a = one.is_error ? "error" : "warning",
                  "file"_a = readable(one.file.generic_string()), "place"_a = readable(one.place),
                  "options"_a = one.options(),
                  "finding"_a = readable(Diagnostic::worded(one.finding, as_keyword)),
                  "advice"_a = readable(Diagnostic::worded(one.advice, as_keyword)),
                  "message"_a = readable(one.text(as_keyword)));
}

py::list as_list(const std::vector<Diagnostic>& diagnostics) {
  py::list list;
  for (const Diagnostic& one : diagnostics) list.append(as_dict(one));
  return list;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes this signature.
void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    const py::object type = py::module_::import("pbrbake._native").attr("Error");
    const py::object raised = type(readable(error.diagnostic().text(as_keyword)));
    raised.attr("diagnostics") = as_list({error.diagnostic()});
    PyErr_SetObject(type.ptr(), raised.ptr());
  }
}

py::list describe(const std::vector<Option>& options) {
  constexpr std::array kinds = {"toggle", "integer", "number", "numbers",
                                "size",   "choice",  "text",   "path"};
  py::list list;
  for (const Option& option : options) {
    list.append(py::dict(
        "names"_a = option.names, "kind"_a = kinds.at(static_cast<std::size_t>(option.kind)),
        "help"_a = option.help, "choices"_a = option.choices, "positional"_a = option.positional,
        "repeats"_a = option.repeats, "in_memory"_a = option.may_stay_in_memory));
  }
  return list;
}

py::list describe_commands() {
  py::list list;
  for (const Command& command : commands()) {
    std::vector<Option> options = options_of(command);
    for (const Option& option : common_options()) options.push_back(option);
    list.append(py::make_tuple(command.name, command.summary, describe(options)));
  }
  return list;
}

template <typename Choice>
Choice choice_named(const std::string& name) {
  const std::optional<Choice> choice = from_name<Choice>(name);
  if (choice) return *choice;
  std::string all;
  for (const std::string_view one : Names<Choice>::all)
    all.append(all.empty() ? "" : ", ").append(one);
  throw Error("'" + name + "' is not one of " + all, "bad-option");
}

/// Returns what `work(context)` does, and the warnings.
template <typename Work>
py::tuple with_warnings(Work work) {
  std::vector<Diagnostic> warnings;
  const Context context{.on_diagnostic = [&](const Diagnostic& one) { warnings.push_back(one); }};
  auto result = interruptibly(context, py::none(), work);
  return py::make_tuple(std::move(result), as_list(warnings));
}

py::tuple load_files(const std::vector<std::string>& files,
                     const std::optional<std::string>& layout, bool as_stored) {
  LoadOptions options{.keep_alpha = true, .keep_negative = true, .whole_stack = true};
  if (layout) options.layout = choice_named<Layout>(*layout);
  if (as_stored) options.transfer = Transfer::linear;
  return with_warnings([&](const Context& context) {
    return load_texture({files.begin(), files.end()}, options, context).texture;
  });
}

py::tuple save_file(const std::string& file, const Texture& texture,
                    const std::optional<std::string>& format,
                    const std::optional<std::string>& layout) {
  SaveOptions options{.encoding = {.keep_sign = true, .keep_depth = true}};
  if (format) options.encoding.format = choice_named<TexelFormat>(*format);
  if (layout) options.layout = choice_named<Layout>(*layout);
  return with_warnings([&](const Context& context) {
    std::vector<std::string> names;
    for (const std::filesystem::path& one : save(file, texture, options, context).files)
      names.push_back(one.generic_string());
    return names;
  });
}

/// Takes height × width, perhaps × channels, or 6 × size × size × channels.
Image image_from(const Floats& array) {
  const bool cube = array.ndim() == 4;
  const py::ssize_t channels = array.ndim() < 3 ? 1 : array.shape(array.ndim() - 1);
  if (array.ndim() < 2 || array.ndim() > 4 || array.size() == 0 || channels > 4 ||
      array.size() / channels > INT_MAX ||
      (cube && (array.shape(0) != 6 || array.shape(1) != array.shape(2)))) {
    throw Error(
        "an array must be height x width, height x width x channels, or 6 x size x size x "
        "channels, with 1 to 4 channels");
  }
  const py::ssize_t width = array.shape(1);
  Image image(static_cast<int>(width), static_cast<int>(array.size() / channels / width),
              static_cast<int>(channels));
  std::copy_n(array.data(), array.size(), image.values().begin());
  return image;
}

/// 32 for floats.
int bits_of(const py::array& array) {
  const char kind = array.dtype().kind();
  if (kind == 'f') return 32;
  if (kind == 'u' && array.itemsize() <= 2) return static_cast<int>(8 * array.itemsize());
  throw py::type_error("an array must hold floats, uint8 or uint16, and not " +
                       std::string(py::str(array.dtype())));
}

/// Says no more of itself than another program's picture does.
Input picture_from(const py::array& array, const std::string& name) {
  const int bits = bits_of(array);
  Image image = image_from(array);
  if (bits < 32) {
    for (float& code : image.values()) code /= static_cast<float>((1 << bits) - 1);
  }
  return {std::move(image), bits, name};
}

Texture texture_from(const py::object& values, const std::optional<std::string>& shape,
                     const std::string& usage) {
  const py::array array = values;
  const bool cube = array.ndim() == 4;
  Texture texture{.usage = choice_named<Usage>(usage)};
  if (bits_of(array) < 32) {
    texture = load_texture({picture_from(array, "array")},
                           {.layout = Layout::flat, .usage = texture.usage, .keep_alpha = true})
                  .texture;
  } else {
    texture.levels.push_back(image_from(array));
  }
  const Image& image = texture.levels.front();
  if (cube) texture.shape = Shape::cube;
  if (shape) texture.shape = choice_named<Shape>(*shape);
  if ((texture.shape == Shape::cube) != cube)
    throw Error("a cube, and only a cube, is an array of 6 x size x size x channels");
  if (texture.shape != Shape::flat && image.channels() < 3)
    throw Error("a cube or a panorama needs 3 or 4 channels");
  return texture;
}

py::tuple run_command(const std::string& command, const std::vector<std::string>& inputs,
                      const std::vector<std::pair<std::string, Value>>& arguments,
                      const std::vector<Input>& textures, const std::string& worker,
                      const py::object& progress) {
  Call call{.command = command,
            .inputs = inputs,
            .textures = textures,
            .in_memory = true,
            .wording = as_keyword};
  for (const auto& [name, value] : arguments) call.arguments.push_back({name, value});
  Report report = interruptibly({.worker = worker}, progress,
                                [&](const Context& context) { return run(call, context); });
  return py::make_tuple(py::bytes(report.output), std::move(report.textures),
                        as_list(report.diagnostics), report.status == ExitStatus::error);
}

/// Views that keep `self` alive. Layers or slices are their first axis.
py::list levels_of(const py::object& self) {
  auto& texture = self.cast<Texture&>();
  py::list levels;
  int slices = texture.depth;
  for (Image& image : texture.levels) {
    const int count = std::max({texture.layers, slices, 1});
    std::vector<py::ssize_t> shape = {image.height() / count, image.width(), image.channels()};
    if (texture.shape == Shape::cube) shape = {6, image.width(), image.width(), image.channels()};
    if (texture.layers > 0 || texture.depth > 0) shape.insert(shape.begin(), count);
    levels.append(Floats(shape, image.values().data(), self));
    slices /= 2;
  }
  return levels;
}

/// NumPy 2 leaves it to this to copy, and NumPy 1 passes no `copy`.
py::object as_array(const py::object& self, const py::object& type, std::optional<bool> copy) {
  py::object view = levels_of(self)[0];
  const bool same_type = type.is_none() || type.equal(py::dtype::of<float>());
  if (same_type && copy != true) return view;
  if (copy == false) throw py::value_error("a Texture holds float32, so another type needs a copy");
  return view.attr("astype")(same_type ? py::dtype::of<float>() : type);
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_exception<Error>(module, "Error");
  py::register_exception_translator(translate_error);
  py::class_<Texture>(module, "Texture",
                      "A picture, a panorama or a cube, with its mips, as linear floats.")
      .def(py::init(&texture_from), "array"_a, "shape"_a = py::none(), "usage"_a = "colour")
      .def_property_readonly("levels", levels_of,
                             "The levels, largest first. Writing to one changes the texture.")
      .def_property_readonly(
          "shape", [](const Texture& texture) { return name_of(texture.shape); },
          "flat, panorama or cube")
      .def_property_readonly(
          "usage", [](const Texture& texture) { return name_of(texture.usage); },
          "colour, data or normal")
      .def("__array__", as_array, "dtype"_a = py::none(), "copy"_a = py::none());
  py::class_<Input>(module, "Input")
      .def(py::init(
          [](const Texture& texture, const std::string& name) { return Input(texture, name); }))
      .def(py::init(&picture_from));
  module.def("version", version);
  module.def("commands", describe_commands);
  module.def("run", run_command);
  module.def("load", load_files);
  module.def("save", save_file);
}

}  // namespace pbrbake
