package_tests += tests/package/deb.sh tests/package/source.sh
EXTRA_DIST += $(package_tests) tests/package/common.sh tests/package/try-deb.sh \
	debian/changelog debian/control debian/copyright debian/paneld.docs debian/paneld.postinst \
	debian/paneld.lintian-overrides debian/paneld.prerm debian/rules \
	debian/python3-paneld.install debian/source/format
