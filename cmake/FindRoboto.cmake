# The font that charts and previews are lettered with. It is built into the library.
find_path(Roboto_DIR Roboto-Medium.ttf
  PATHS /usr/share/fonts /usr/local/share/fonts
  PATH_SUFFIXES truetype/roboto/unhinted/RobotoTTF google-roboto TTF fonts)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Roboto REQUIRED_VARS Roboto_DIR
  REASON_FAILURE_MESSAGE "On Debian, install fonts-roboto-unhinted.")
