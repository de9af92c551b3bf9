#include "core/file_observer.h"

namespace pbrbake {
namespace {

FileObserver* current_observer = nullptr;

}  // namespace

FileObserver::FileObserver() {
  current_observer = this;
}

FileObserver::~FileObserver() {
  current_observer = nullptr;
}

FileObserver* FileObserver::current() {
  return current_observer;
}

}  // namespace pbrbake
