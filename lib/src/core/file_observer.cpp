#include "core/file_observer.h"

namespace pbrbake {
namespace {

FileObserver* observer = nullptr;

}  // namespace

FileObserver::FileObserver() {
  observer = this;
}

FileObserver::~FileObserver() {
  observer = nullptr;
}

FileObserver* FileObserver::current() {
  return observer;
}

}  // namespace pbrbake
